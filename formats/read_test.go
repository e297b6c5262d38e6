package formats

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats/testdata/realdata"
)

// scanned is what a scan gave: events as "u>v@t" with blanks between them.
type scanned struct {
	events  string
	each    []string
	ids     []string
	notices string
	err     error
}

func scanPaths(t testing.TB, options ReadOptions, paths ...string) (s scanned) {
	var events []string
	options.Notice = func(line string) { s.notices += line + "\n" }
	s.ids, s.err = Scan(t.Context(), paths, options, func(batch []Event, ids []string) error {
		for _, e := range batch {
			events = append(events, fmt.Sprintf("%s>%s@%v", ids[e.U], ids[e.V], e.T))
		}
		return nil
	})
	s.each, s.events = events, strings.Join(events, " ")
	return s
}

func writeInput(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func scanContent(t testing.TB, content string, options ReadOptions) scanned {
	t.Helper()
	return scanPaths(t, options, writeInput(t, t.TempDir(), "in", content))
}

func (s scanned) want(t *testing.T, events string) {
	t.Helper()
	if s.err != nil || s.events != events {
		t.Errorf("got %.300q, %v\nwant %.300q\n%s", s.events, s.err, events, s.notices)
	}
}

func (s scanned) wantError(t *testing.T, words string) {
	t.Helper()
	if s.err == nil || !strings.Contains(s.err.Error(), words) {
		t.Errorf("got %.200q, %v\nwant an error with %q\n%s", s.events, s.err, words, s.notices)
	}
}

func (s scanned) wantNotice(t *testing.T, words string) {
	t.Helper()
	if s.err != nil || !strings.Contains(s.notices, words) {
		t.Errorf("got %v and the notices\n%swant one with %q", s.err, s.notices, words)
	}
}

func countedRows(format string, rows int) (text string) {
	for i := range rows {
		text += fmt.Sprintf(format, i)
	}
	return text
}

func TestReadText(t *testing.T) {
	const named, numbered = "ann>bob@1 bob>cy@2", "1>2@10 2>3@20"
	for name, c := range map[string]struct{ text, want string }{
		"blanks":              {"ann bob 1\nbob cy 2\n", named},
		"one row":             {"a b 1", "a>b@1"},
		"times like IDs":      {"1 2 1\n2 3 2\n", "1>2@1 2>3@2"},
		"tiny unsorted":       {"1 2 3\n2 3 1\n3 4 2\n", "1>2@3 2>3@1 3>4@2"},
		"tiny star":           {"1 2 3\n1 3 1\n1 4 2\n", "1>2@3 1>3@1 1>4@2"},
		"tiny ties":           {"1 2 1\n2 3 1\n", "1>2@1 2>3@1"},
		"aligned":             {"  1   2\t 10\n  2   3\t\t20  \n", numbered},
		"tabs":                {"ann lee\tbob\t1\nbob\tcy, jr\t2\n", "ann lee>bob@1 bob>cy, jr@2"},
		"pipes":               {"ann|bob|1\nbob|cy|2\n", named},
		"spaced commas":       {"from, to, time\nann, bob, 1\nbob, cy, 2\n", named},
		"quotes":              {"\"from\",\"to\",\"t\"\n\"a,\"\"x\"\"\",\"b\nc\",\"1\"\n", "a,\"x\">b\nc@1"},
		"quotes and blanks":   {"\"ann lee\" \"bob\" 1\n\"bob\" cy 2\n", "ann lee>bob@1 bob>cy@2"},
		"inner quotes":        {"\"Bob\" Smith,5\" nail,1\n", "\"Bob\" Smith>5\" nail@1"},
		"CRLF":                {"1,2,10\r\n2,3,20\r\n", numbered},
		"CR":                  {"1,2,10\r2,3,20\r", numbered},
		"mixed line ends":     {"1,2,10,x\r2,3,20,y\r\n", numbered},
		"byte-order mark":     {"\ufeff1,2,10\n\ufeff2,3,20\n", numbered},
		"UTF-16":              {"\xff\xfea\x00,\x00\xe9\x00,\x001\x00\n\x00", "a>é@1"},
		"UTF-16 unmarked":     {"\x00a\x00,\x00b\x00,\x001\x00\n", "a>b@1"},
		"Windows-1252":        {"Jos\xe9,Concei\xe7\xe3o,1\n", "José>Conceição@1"},
		"comments":            {"# a note\n% 2 rows\n1 2 10\n#9 9 15\n2 3 20 # last\n", numbered},
		"commented header":    {"# time\tsrc\tdst\n1\tann\tbob\n2\tbob\tcy\n", named},
		"marked header":       {"#dst,src,t\n2,1,10\n3,2,20\n", numbered},
		"hashtags":            {"#go,ann,1\nann,#go,2\n", "#go>ann@1 ann>#go@2"},
		"title":               {"Calls in March,,\n,,\nfrom,to,time\nann,bob,1\n,,\n\nbob,cy,2\n,,\n", named},
		"title, no header":    {"Calls,,\n1,2,10\n2,3,20\n", numbered},
		"export details":      {"Made,by us,2024-01-02\nto,from,time\nbob,ann,1\ncy,bob,2\n", named},
		"sep line":            {"sep=;\nann;bob;1\nbob;cy;2\n", named},
		"fence":               {"```csv\nann,bob,1\nbob,cy,2\n```\n", named},
		"joined files":        {"from,to,time\nann,bob,1\nfrom,to,time\nbob,cy,2\n", named},
		"unknown header":      {"who,whom,moment\nann,bob,1\nbob,cy,2\n", named},
		"R write.csv":         {"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,2,10\n\"2\",2,3,20\n", numbered},
		"R write.table":       {"\"from\" \"to\" \"time\"\n\"1\" \"ann\" \"bob\" 1\n\"2\" \"bob\" \"cy\" 2\n", named},
		"pandas positions":    {",0,1,2\n0,1,2,10\n1,2,3,20\n", numbered},
		"pandas, no index":    {"0,1,2\nann,bob,1\nbob,cy,2\n", named},
		"pandas floats":       {"u,v,t\n1,2.0,10\n2,3.0,20\n", numbered},
		"R exponents":         {"99999,1e+05,1\n100000,2,2\n", "99999>100000@1 100000>2@2"},
		"numpy":               {"1.000000000000000000e+00 2.000000000000000000e+00 1.000000000000000056e-01\n", "1>2@0.100000000000000005"},
		"versions":            {"from,to,t\n1.0,1.1,1\n1.10,2.0,2\n", "1.0>1.1@1 1.10>2.0@2"},
		"leading zeros":       {"007 7 1\n7 07 2\n0 00 3\n", "007>7@1 7>07@2 0>00@3"},
		"large IDs":           {"from to t\n2147483647 2147483648 1\n99999999999999999999 -1 2\n", "2147483647>2147483648@1 99999999999999999999>-1@2"},
		"nanoseconds":         {"1 2 1700000000000000001\n2 3 1700000000000000002\n", "1>2@1700000000000000001 2>3@1700000000000000002"},
		"negative":            {"a b -1.5\nb c 2e3\n", "a>b@-1.5 b>c@2000"},
		"decimal comma":       {"1;2;1,5\n2;3;2.000,25\n", "1>2@1.5 2>3@2000.25"},
		"thousands":           {"1,2,1.5\n2,3,\"2,000\"\n", "1>2@1.5 2>3@2000"},
		"KONECT":              {"% sym positive\n1 2 5 10\n2 3 6 20\n", numbered},
		"weight of one":       {"1 2 1 10\n2 3 1 20\n", numbered},
		"rating, then epoch":  {"1,2,5,1300000009\n2,3,-1,1300000001\n", "1>2@1300000009 2>3@1300000001"},
		"epoch first":         {"1300000000 1 2\n1300000020 2 3\n", "1>2@1300000000 2>3@1300000020"},
		"time before names":   {"1 ann bob\n2 bob cy\n", named},
		"time between names":  {"ann 1 bob\nbob 2 cy\n", named},
		"SocioPatterns":       {"20 5 3 A B\n40 3 4 B A\n60 5 3 A B\n", "5>3@20 3>4@40 5>3@60"},
		"features":            {"user_id,item_id,timestamp,state_label,features\n1,2,10,0,0.1,0.2\n2,3,20,0,0.3,0.4\n", numbered},
		"Gephi":               {"Source,Target,Type,Id,Label,timeset,Weight,Timestamp\n1,2,Directed,0,,,1,10\n2,3,Directed,1,,,1,20\n", numbered},
		"interval":            {"onset,terminus,tail,head\n10,15,1,2\n20,25,2,3\n", numbered},
		"IDs beside names":    {"sender_name,sender_id,receiver_name,receiver_id,sentAt\nx,1,y,2,10\ny,2,z,3,20\n", numbered},
		"one named end":       {"ACTIONID\tTARGETID\tTIMESTAMP\tUSERID\n" + countedRows("%d\t7\t1\t5\n", 12), strings.TrimSpace(strings.Repeat("5>7@1 ", 12))},
		"ports":               {"ts,src_port,dst_port,src_ip,dst_ip\n1,80,81,ann,bob\n2,80,82,bob,cy\n", named},
		"date among blanks":   {"2024-01-02 00:00:05 ann bob\n2024-01-02 01:00:00 +0100 bob cy\n", "ann>bob@1704153605 bob>cy@1704153600"},
		"date and clock":      {"Date,From,To,Time\n2024-01-02,ann,bob,00:00:05\n", "ann>bob@1704153605"},
		"the same, in blanks": {"date time from to\n2024-01-02 00:00:05 ann bob\n", "ann>bob@1704153605"},
		"day-first":           {"a,b,01/02/1970\nb,c,13/01/1970\n", "a>b@2678400 b>c@1036800"},
		"month-first":         {"a,b,01/02/1970\nb,c,1/13/1970\n", "a>b@86400 b>c@1036800"},
		"either order":        {"a,b,01/01/1970 00:01\n", "a>b@60"},
		"normal form":         {"e\u0301,\u00a0b\x00,1\né,b ,2\n", "é>b@1 é>b@2"},
		"JSON Lines":          {"{\"to\":\"bob\",\"from\":\"\\u0061nn\",\"x\":{\"to\":[1]},\"t\":1}\n\n{\"from\":\"bob\",\"to\":\"cy\",\"t\":\"2\"}", named},
		"JSON rows":           {"[1,2,10]\n[2,3,20]\n", numbered},
		"JSON array":          {"[\n {\"u\": 1,\n  \"v\": 2, \"t\": 10},\n {\"u\": 2, \"v\": 3, \"t\": 20}\n]\n", numbered},
		"braces as IDs":       {"{a},[b],1\n", "{a}>[b]@1"},
	} {
		t.Run(name, func(t *testing.T) { scanContent(t, c.text, ReadOptions{}).want(t, c.want) })
	}
}

// Every ID here holds "secret", which no message may repeat.
func TestReadRefusals(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"empty":               {"", "is empty"},
		"only comments":       {"# secret\n\n", "is empty"},
		"only a header":       {"from,to,time\n", "header and no rows"},
		"two columns":         {"secret1 secret2\nsecret2 secret3\n", "no time column"},
		"two numeric columns": {"1 2\n2 3\n", "no time column"},
		"only text":           {"secret1,secret2,x\nsecret2,secret3,y\n", "no time column"},
		"named weight":        {"from,to,weight\nsecret1,secret2,1\nsecret2,secret3,2\n", "no time column"},
		"KONECT weights":      {"% sym positive\n1 2 1\n2 3 2\n", "no time column"},
		"two times":           {"1 2 1300000000 1300000005\n", "--time 3 or --time 4"},
		"two named times":     {"from,to,sent_time,read_time\nsecret1,secret2,1,2\n", "--time 3 or --time 4"},
		"two pairs":           {"from,to,source,target,t\nsecret1,secret2,secret3,secret4,1\n", "--source 1 --target 2 or"},
		"first or last":       {"20 1 2\n40 2 3\n60 3 4\n", "--source 2 --target 3 --time 1"},
		"steps or a star":     {"0 950 823\n1 871 950\n2 823 341\n", "--source 2 --target 3 --time 1"},
		"bad time":            {"from,to,t\nsecret1,secret2,1\n\nsecret2,secret3,secret\nsecret1,secret3,3\n", "line 4: the time is not a number"},
		"bad first row":       {"secret1,secret2,soon\nsecret2,secret3,2\n", "line 1: the time"},
		"bad first number":    {"1,2,NaN\n2,3,2\n", "line 1: the time is missing"},
		"no target":           {"from,to,t\nsecret1,,1\n", "line 2: the target is missing"},
		"NA among numbers":    {"1,2,1\nNA,3,2\n", "line 2: the source is missing"},
		"short row":           {"1 2 1\n2 3 2\n3 4\n", "line 3: the time is missing"},
		"formula error":       {"#DIV/0!,2,1\n2,3,2\n", "line 1: the source is missing"},
		"totals":              {"from,to,t\n1,2,1\n2,3,2\nTotal,5,3\n", "line 4: the source is the label"},
		"one word":            {"secret\n", "no time column"},
		"shifted row":         {"t,from,to\n1,secret,secret\n2,secret, jr,secret\n", "line 3: the row has more columns"},
		"open quote":          {"secret,secret1,1\n\"secret,secret2,2\nsecret,secret3,3\n", "line 2: the row has a quote"},
		"line after quotes":   {"\"secret\n1\",secret2,1\nsecret,secret3,2\nsecret,secret3,x\n", "line 4"},
		"open order":          {"secret,secret1,01/02/2024\n", "--time-format day-first"},
		"both orders":         {"secret,secret1,13/02/2024\nsecret,secret1,02/13/2024\n", "line 2: the date is month-first"},
		"no such day":         {"secret,secret1,2023-02-28\nsecret,secret1,2023-02-29\n", "line 2: the time is not a valid date"},
		"number among dates":  {"secret,secret1,2023-02-28\nsecret,secret1,45000\n", "line 2"},
		"doubtful mark":       {"secret;secret1;999\nsecret;secret1;1.234\n", "decimal-point"},
		"too large":           {"secret secret1 1\nsecret secret1 1e19\n", "line 2: the time is beyond"},
		"too fine":            {"secret secret1 0.1000000000000000001\nsecret secret1 0.1000000000000000002\n", "18 decimal places"},
		"too small":           {"secret secret1 1e-30\n", "18 decimal places"},
		"Cyrillic":            {"\xd0\xf3\xe2\xe0,secret,1\n", "--encoding"},
		"binary":              {"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02\x03\xff", "not text"},
		"xz":                  {"\xfd7zXZ\x00\x00", "xz -dc"},
		"JSON null":           {"{\"u\":\"secret\",\"v\":\"secret1\",\"t\":1}\n{\"u\":\"secret\",\"v\":null,\"t\":2}\n", "line 2: the target is missing"},
		"broken JSON":         {"{\"u\":\"secret\",\"v\":\"secret1\",\"t\":1}\n{\"u\":\"secret\n", "line 2: the row is not a valid JSON"},
		"cut JSON":            {"[{\"u\":\"secret\",\"v\":\"secret1\",\"t\":1},", "truncated"},
		"long line":           {"1 2 1\n" + strings.Repeat("secret", 1<<20), "line 2 is longer than 4 MiB"},
		"many columns":        {strings.Repeat("1,", 20000) + "\n", "16384 columns"},
	} {
		t.Run(name, func(t *testing.T) {
			s := scanContent(t, c.text, ReadOptions{})
			if s.wantError(t, c.want); strings.Contains(fmt.Sprint(s.err, s.notices), "secret") {
				t.Errorf("an ID is in %v\n%s", s.err, s.notices)
			}
			if empty := strings.Contains(c.want, "empty") || strings.Contains(c.want, "no rows"); errors.Is(s.err, ErrNoEvents) != empty {
				t.Errorf("ErrNoEvents matches: %v, want %v", !empty, empty)
			}
		})
	}
}

func TestReadOptions(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		options ReadOptions
		want    string
	}{
		"names":           {"x,Y,z\n1,a,b\n", ReadOptions{Source: "z", Target: "y", Time: "x"}, "b>a@1"},
		"commented names": {"#x,y,z\n1,a,b\n", ReadOptions{Source: "z", Target: "y", Time: "x"}, "b>a@1"},
		"positions":       {"from,to,t\na,b,1\n", ReadOptions{Source: "2", Target: "1"}, "b>a@1"},
		"one end":         {"from,to,t\na,b,1\n", ReadOptions{Source: "to"}, "b>a@1"},
		"time alone":      {"20 1 2\n40 2 3\n60 3 4\n", ReadOptions{Time: "1"}, "1>2@20 2>3@40 3>4@60"},
		"weight":          {"from,to,weight\na,b,1\n", ReadOptions{Time: "weight"}, "a>b@1"},
		"month-first":     {"a,b,01/02/1970\n", ReadOptions{TimeFormat: "month-first"}, "a>b@86400"},
		"pattern":         {"1,2,19700102\n", ReadOptions{TimeFormat: "%Y%m%d"}, "1>2@86400"},
		"spreadsheet":     {"a,b,25570.0000578704\n", ReadOptions{TimeFormat: "spreadsheet"}, "a>b@86405"},
		"decimal mark":    {"a;b;1.234\n", ReadOptions{TimeFormat: "decimal-comma"}, "a>b@1234"},
		"fold case":       {"Ann,STRASSE,1\nann,Straße,2\n", ReadOptions{FoldCase: true}, "ann>strasse@1 ann>strasse@2"},
		"encoding":        {"\xd0\xf3\xe2\xe0,b,1\n", ReadOptions{Encoding: "cp1251"}, "Рува>b@1"},
		"delimiter":       {"a~b~1\n", ReadOptions{Delimiter: "~"}, "a>b@1"},
		"header":          {"7,8,9\n1,2,3\n", ReadOptions{Header: "yes"}, "1>2@3"},
		"no header":       {"0,1,2\na,b,3\nb,c,4\n", ReadOptions{Header: "no"}, "0>1@2 a>b@3 b>c@4"},
	} {
		t.Run(name, func(t *testing.T) { scanContent(t, c.text, c.options).want(t, c.want) })
	}
	for _, options := range []ReadOptions{
		{Source: "0"}, {Source: "2", Time: "2"}, {TimeFormat: "dd/mm"}, {TimeFormat: "%Q"}, {Encoding: "klingon"}, {Delimiter: "ab"}, {Header: "maybe"}, {Quotes: "some"},
	} {
		if s := scanContent(t, "a b 1\n", options); !errors.Is(s.err, ErrOption) {
			t.Errorf("%+v gave %v, want ErrOption", options, s.err)
		}
	}
	scanContent(t, "from,to,t\na,b,1\n", ReadOptions{Time: "when"}).wantError(t, "--time gives a name")
	scanContent(t, "a,b,1\n", ReadOptions{Time: "4"}).wantError(t, "only 3 columns")
}

func TestReadNotices(t *testing.T) {
	skip := ReadOptions{SkipBadRows: true}
	s := scanContent(t, "from,to,t\nx,,1\nx,y,2\nx,y,z\nx,,4\nx,y,5\n", skip)
	s.want(t, "x>y@2 x>y@5")
	s.wantNotice(t, "skipped 3 bad rows of 5: 2 where the target is missing")
	s.wantNotice(t, "source = column 1 (from), target = column 2 (to), time = column 3 (t)")
	s = scanContent(t, "from,to,t\nx,,1\n", skip)
	if s.wantError(t, "every row is bad"); errors.Is(s.err, ErrNoEvents) {
		t.Error("bad rows passed for an empty file")
	}
	for text, want := range map[string]string{
		"Ann,bob,1\nann,BOB,2\n": "2 IDs differ from another only by letter case",
		"NA,bob,1\nann,NA,2\n":   "like a missing value",
		"1.23457E+15,bob,1\n":    "spreadsheet has rounded",
		"a,b,45293.5\n":          "--time-format spreadsheet",
		benchmarkText("%d %d %[3]d\n", 30) + "1 x 1400000000": "1 ID is not a whole number",
		"Jos\xe9,bob,1\n":              "Windows-1252",
		"% bip unweighted\n1 1 1 5\n":  "two kinds of node",
		"a b 1.000000000000000056e-01": "cut to 18 decimal places",
	} {
		scanContent(t, text, ReadOptions{}).wantNotice(t, want)
	}
	if s := scanContent(t, "Ann,Bob,1\n", ReadOptions{}); strings.Contains(s.notices, "warning") {
		t.Errorf("a sound file gave\n%s", s.notices)
	}
}

func TestReadRealNetworks(t *testing.T) {
	if testing.Short() {
		t.Skip("reads two million rows")
	}
	summary, err := os.ReadFile(realdata.Path(t, "expected", "summary.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(summary)), "\n")[1:] {
		row := strings.Split(line, "\t")
		read := func(t *testing.T, forNoise bool) {
			var readings []string
			network, err := Read(t.Context(), []string{realdata.Path(t, row[1])}, ReadOptions{
				SkipBadRows: row[0] == "baboons", FixedIDRules: forNoise,
				Notice: func(line string) {
					if t.Log(line); strings.Contains(line, "source = ") {
						readings = append(readings, line)
					}
				},
			})
			if err != nil {
				t.Fatal(err)
			}
			if strconv.Itoa(len(network.IDs)) != row[5] || strconv.Itoa(network.Len()) != row[6] || len(readings) != 1 {
				t.Fatalf("%d nodes and %d events in %d readings, want %s and %s in one", len(network.IDs), network.Len(), len(readings), row[5], row[6])
			}
			for i, role := range []string{"source", "target", "time"} {
				if want := role + " = column " + row[2+i]; !strings.Contains(readings[0], want) {
					t.Errorf("want %s", want)
				}
			}
		}
		t.Run(row[0], func(t *testing.T) { read(t, false) })
		t.Run(row[0]+" for noise", func(t *testing.T) { read(t, true) })
	}
}
