package formats

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/xuri/excelize/v2"
)

func (s scanned) wantNoWarning(t *testing.T) {
	t.Helper()
	if s.err != nil || strings.Contains(s.notices, "warning") {
		t.Errorf("got %v and the notices\n%swant no warning", s.err, s.notices)
	}
}

func TestTimeUnit(t *testing.T) {
	const want = "1>2@1700000000.25 2>3@-0.001"
	rows := []integerRow{{1, 2, 1700000000250}, {2, 3, -1}}
	for _, noise := range []bool{false, true} {
		for _, c := range []struct{ unit, content string }{
			{"ms", "from,to,time\n1,2,1700000000250\n2,3,-1\n"},
			{"us", "from,to,time\n\"1\",2,1700000000250000\n2,3,-1000.0\n"},
			{"ns", "from,to,time\n1,2,1700000000250000000\n2,3,-1e6\n"},
			{"s", "from,to,time\n1,2,1700000000.25\n2,3,-0.001\n"},
			{"ms", "from,to,time\n1,2,2023-11-14T22:13:20.25\n2,3,1969-12-31T23:59:59.999\n"},
			{"ms", parquetOf(t, rows)},
		} {
			scanContent(t, c.content, ReadOptions{TimeUnit: c.unit, FixedIDRules: noise}).want(t, want)
		}
	}
	if s := scanContent(t, "1 2 3\n", ReadOptions{TimeUnit: "fortnight"}); !errors.Is(s.err, ErrOption) {
		t.Errorf("an unknown unit gave %v", s.err)
	}
	scanContent(t, "a b 1700000000000000000\n", ReadOptions{TimeUnit: "ms"}).wantNotice(t, "after the year 5000")
	scanContent(t, "a b 1700000000000\n", ReadOptions{TimeUnit: "ns"}).wantNotice(t, "January 1970")
	scanContent(t, "a b 1700000000000\n", ReadOptions{TimeUnit: "ms"}).wantNoWarning(t)
	scanContent(t, "a b 1700000000\nb c 1700000001000\n", ReadOptions{}).wantNotice(t, "milliseconds beside seconds")
	scanContent(t, "a b 5\nb c 1700000000\nb c 1700000001000\n", ReadOptions{}).wantNoWarning(t)
}

func TestTimeReading(t *testing.T) {
	for text, want := range map[string]TimeReading{
		"time\na,b,17":                  {Kind: Numbers},
		"time\na,b,1700000000":          {Kind: Numbers, Unit: "s", Epoch: true},
		"time\na,b,1700000000000":       {Kind: Numbers, Unit: "ms", Epoch: true},
		"time\na,b,1700000000000000":    {Kind: Numbers, Unit: "us", Epoch: true},
		"time\na,b,1700000000000000000": {Kind: Numbers, Unit: "ns", Epoch: true},
		"time_ms\na,b,17":               {Kind: Numbers, Unit: "ms"},
		"day\na,b,17":                   {Kind: Numbers, Unit: "days"},
		"time\na,b,20240131":            {Kind: Numbers, Unit: DateDigits},
		"time\na,b,20240131093000":      {Kind: Numbers, Unit: DateDigits},
		"time\na,b,2024-01-31":          {Kind: Dates, Unit: "s", Epoch: true, WholeDays: true},
		"time\na,b,2024-01-31 09:30":    {Kind: Dates, Unit: "s", Epoch: true},
		"time\na,b,09:30":               {Kind: TimesOfDay, Unit: "s"},
	} {
		var got TimeReading
		stop := errors.New("stop")
		s := scanContent(t, "from,to,"+text+"\n", ReadOptions{Times: func(r TimeReading) error { got = r; return stop }})
		if got != want || !errors.Is(s.err, stop) || s.events != "" {
			t.Errorf("%q: got %+v, %v and %q, want %+v and no event", text, got, s.err, s.events, want)
		}
	}
}

func TestClocksPastMidnight(t *testing.T) {
	const head = "from,to,time\n"
	scanContent(t, head+"a,b,23:50:00\nb,c,25:10\nc,d,100:00:00.5\n", ReadOptions{}).want(t, "a>b@85800 b>c@90600 c>d@360000.5")
	scanContent(t, head+"a,b,25h10\n", ReadOptions{TimeFormat: "%Hh%M"}).want(t, "a>b@90600")
	scanContent(t, "from,to,date,time\na,b,1970-01-02,23:00:00\nb,c,1970-01-02,25:00:00\n", ReadOptions{}).want(t, "a>b@169200 b>c@176400")
	scanContent(t, head+"a,b,10:00\nb,c,11:00\nb,c,59:30\n", ReadOptions{}).wantError(t, "line 4")
	scanContent(t, head+"a,b,1970-01-02 10:00\nb,c,1970-01-02 25:00\n", ReadOptions{}).wantError(t, "line 3")
	scanContent(t, head+"a,b,23:50\nb,c,00:05\n", ReadOptions{}).wantNotice(t, "past midnight")
	scanContent(t, head+"a,b,23:50\nb,c,20:00\nb,c,00:05\n", ReadOptions{}).wantNoWarning(t)
}

func TestDatesInPaths(t *testing.T) {
	type pair struct{ Source, Target string }
	const late, early = "from,to,time\na,b,17:00\n", "from,to,time\nb,c,09:00\n"
	read := func(options ReadOptions, files ...string) (inFolder, inArchive scanned) {
		dir := t.TempDir()
		for i := 0; i < len(files); i += 2 {
			writeInput(t, dir, files[i], files[i+1])
		}
		return scanPaths(t, options, dir), scanContent(t, tarOf(t, files...), options)
	}
	for _, path := range []string{
		"date=1970-01-0%d/x.csv", "dt=1970010%d/hour=9/x.csv", "year=1970/month=1/day=%d/x.csv", "1970/01/0%d/x.csv",
		"log_1970-01-0%d.csv", "day=1970-01-0%d 00%%3A00%%3A00/export-2020-02-02.csv",
	} {
		for _, noise := range []bool{false, true} {
			folder, archive := read(ReadOptions{FixedIDRules: noise}, fmt.Sprintf(path, 2), late, fmt.Sprintf(path, 3), early)
			folder.want(t, "a>b@147600 b>c@205200")
			archive.want(t, "a>b@147600 b>c@205200")
		}
	}
	for _, files := range [][2]string{
		{"source,target\na,b\n", "source;target;weight\r\nb;c;4\r\n\r\n"},
		{parquetOf(t, []pair{{"a", "b"}}), parquetOf(t, []pair{{"b", "c"}})},
	} {
		for _, options := range []ReadOptions{{}, {Time: "dt"}, {Time: "dt", FixedIDRules: true}} {
			s, _ := read(options, "dt=1970-01-02/x", files[0], "dt=1970-01-03/x", files[1])
			s.want(t, "a>b@86400 b>c@172800")
		}
		s, _ := read(ReadOptions{FixedIDRules: true}, "dt=1970-01-02/x", files[0])
		s.wantError(t, "partition's key")
	}
	s, _ := read(ReadOptions{}, "dt=1970-01-02/hour=1/x", "from,to\na,b\n", "ts=1970-01-02 02%3A00%3A00/x", "from,to\nb,c\n")
	s.want(t, "a>b@90000 b>c@93600")
	s, _ = read(ReadOptions{}, "year=2024/month=3/x", "from,to,day\na,b,5\n")
	s.wantNotice(t, "path is not used")
	s, _ = read(ReadOptions{}, "monday.csv", late, "tuesday.csv", early)
	s.wantNotice(t, "read as one day")
	s, _ = read(ReadOptions{}, "date=1970-01-02/x.csv", late, "rest.csv", early)
	s.wantNotice(t, "no date")
	s, _ = read(ReadOptions{}, "date=1970-01-02/x.csv", "from,to,time\na,b,500\n")
	s.wantNotice(t, "path is not used")
	scanPaths(t, ReadOptions{}, writeInput(t, t.TempDir(), "log-2024-01-31.csv", late)).want(t, "a>b@61200")
}

func TestWorkbookNumberFormats(t *testing.T) {
	const dates, numbers = "a>b@86400 b>c@194400", "a>b@25570 b>c@25571.25"
	read := func(style excelize.Style, noise bool, first, second float64) scanned {
		book := excelize.NewFile()
		id, err := book.NewStyle(&style)
		must(t, err, book.SetSheetRow("Sheet1", "A1", &[]any{"from", "to", "time"}), book.SetSheetRow("Sheet1", "A2", &[]any{"a", "b", first}),
			book.SetSheetRow("Sheet1", "A3", &[]any{"b", "c", second}), book.SetCellStyle("Sheet1", "C2", "C3", id))
		saved, err := book.WriteToBuffer()
		must(t, err)
		return scanContent(t, saved.String(), ReadOptions{FixedIDRules: noise})
	}
	for _, noise := range []bool{false, true} {
		for want, codes := range map[string][]string{
			dates: {
				`[$-407]dddd\,\ d\.\ mmmm\ yyyy`, `[$-40C]d\ mmm`, `[$-419]d\ mmmm\ yyyy\ "г."`, `[$-411]ggge"年"m"月"d"日"`, `yyyy"년"\ m"월"`, `[$-F800]dddd`,
				`[$-x-sysdate]dddd\,\ mmmm\ dd`, `[$-1070000]d/m/yy;@`, `yyyymmdd`, `mmm`, `h:mm`, `mm:ss.0`, `TT.MM.JJJJ`, `ДД.ММ.ГГГГ`, `[Red]d\ "de"\ mmmm`,
			},
			numbers: {`0.00`, `#,##0\ "days"`, `0.0 km`, `"day: "0`, `00\:00`, `0000\-00\-00`, `0.00E+00`, `[$€-407]#,##0.00`, `General`, `Standard`, `[Red]0;[Blue]-0`, `@`},
		} {
			for _, code := range codes {
				t.Run(code, func(t *testing.T) { read(excelize.Style{CustomNumFmt: &code}, noise, 25570, 25571.25).want(t, want) })
			}
		}
		for id, want := range map[int]string{3: numbers, 14: dates, 17: dates, 22: dates, 31: dates, 58: dates} {
			read(excelize.Style{NumFmt: id}, noise, 25570, 25571.25).want(t, want)
		}
		for _, style := range []excelize.Style{{NumFmt: 46}, {NumFmt: 20}, {CustomNumFmt: new(`[hh]:mm`)}} {
			read(style, noise, 0.75, 1.25).want(t, "a>b@64800 b>c@108000")
		}
	}
}

func TestIDsThatLookAlike(t *testing.T) {
	read := func(a, b string) scanned {
		return scanContent(t, "from,to,time\n"+a+",x,1\nx,"+b+",2\n", ReadOptions{})
	}
	for _, pair := range [][2]string{
		{"Ann Lee", "Ann\u00a0Lee"}, {"Ann Lee", "Ann  Lee"}, {"Ann\u202fLee", "Ann\u3000Lee"}, {"Ann Lee", "Ann\tLee"}, {"Ann", "\u200eAnn"},
		{"Annlee", "Ann\u00adlee"}, {"Ann", "An\u200bn"}, {"4711", "\u202a4711\u202c"}, {"2000000000", "2000000000\u2060"}, {"♥", "♥\ufe0f"},
	} {
		s := read(pair[0], pair[1])
		if s.wantNotice(t, "1 ID differs from another only by blanks"); len(s.ids) != 3 {
			t.Errorf("%q gave the nodes %q", pair, s.ids)
		}
	}
	read("Ann\u00a0Lee", "Bob Lee").wantNoWarning(t)
	read("Ann Lee", "AnnLee").wantNoWarning(t)
}

func TestRoundedIDs(t *testing.T) {
	type floats[T any] struct {
		From, To T
		Time     float64
	}
	read := func(a, b string) scanned {
		return scanContent(t, "from,to,time\n"+a+",7,1\n7,"+b+",2\n", ReadOptions{})
	}
	for _, pair := range [][2]string{
		{"1.23E+17", "8"}, {"1.2345678901234568E17", "8"}, {"1e+17", "8"}, {"-1.5e+20", "8"}, {"9007199254740992.0", "8"}, {"1.234567890123456768e+18", "8"},
		{"123456789012345000", "923456789012346000"}, {"1234567890123456800", "1534567890123457300"}, {"1234567890123456768", "1534567890123457280"},
	} {
		t.Run(pair[0], func(t *testing.T) { read(pair[0], pair[1]).wantNotice(t, "round") })
	}
	for _, pair := range [][2]string{{"1e+05", "8"}, {"1234567890123456768", "1234567890123456769"}, {"4111111111111110", "8"}} {
		read(pair[0], pair[1]).wantNoWarning(t)
	}
	scanContent(t, `{"from":1.2345678901234568e+18,"to":2,"time":1}`+"\n", ReadOptions{}).wantNotice(t, "round")
	scanContent(t, parquetOf(t, []floats[float64]{{1, 1<<53 + 2, 1}}), ReadOptions{}).wantNotice(t, "round")
	scanContent(t, parquetOf(t, []floats[float32]{{1<<24 + 2, 1, 1}}), ReadOptions{}).wantNotice(t, "round")
	scanContent(t, parquetOf(t, []floats[float64]{{1, 1<<53 - 1, 1.7e18}}), ReadOptions{}).wantNoWarning(t)
}

// wideDeltas takes differences in 64 bits, as DuckDB does.
type wideDeltas struct {
	delta.BinaryPackedEncoding
	unsigned bool
}

func (w *wideDeltas) EncodeInt32(to []byte, values []int32) ([]byte, error) {
	wide := make([]int64, len(values))
	for i, value := range values {
		if wide[i] = int64(value); w.unsigned {
			wide[i] = int64(uint32(value))
		}
	}
	return w.EncodeInt64(to, wide)
}

func TestWideDeltas(t *testing.T) {
	type row struct {
		From *int32 `parquet:"from,optional"`
		To   uint32 `parquet:"to"`
		Time int32  `parquet:"time"`
	}
	random := rand.New(rand.NewPCG(5, 6))
	var rows []row
	var want []string
	for i := range int32(700) {
		r := row{new(int32(random.Uint32())), random.Uint32() | 1<<31>>(i%2), i}
		if i == 400 {
			r.From = nil
		} else {
			want = append(want, fmt.Sprintf("%d>%d@%d", *r.From, r.To, i))
		}
		rows = append(rows, r)
	}
	for _, version := range []int{1, 2} {
		schema := parquet.NewSchema("rows", parquet.Group{
			"from": parquet.Optional(parquet.Encoded(parquet.Int(32), &wideDeltas{})),
			"to":   parquet.Encoded(parquet.Uint(32), &wideDeltas{unsigned: true}),
			"time": parquet.Encoded(parquet.Int(32), &parquet.DeltaBinaryPacked),
		})
		content := parquetOf(t, rows, schema, parquet.DataPageVersion(version), parquet.MaxRowsPerRowGroup(300), parquet.Compression(&parquet.Snappy))
		scanContent(t, content, ReadOptions{SkipBadRows: true}).want(t, strings.Join(want, " "))
	}
}
