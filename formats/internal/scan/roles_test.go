package scan

import (
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func TestMailAddresses(t *testing.T) {
	trials := map[string]trial{}
	for cell, want := range map[string]string{
		"b@x.org, c@x.org":                                  "b@x.org c@x.org",
		"b@x.org;c@x.org;":                                  "b@x.org c@x.org",
		"b@x.org c@x.org":                                   "b@x.org c@x.org",
		"b@x.org,\n\tc@x.org":                               "b@x.org c@x.org",
		"b@corp|c@corp":                                     "b@corp c@corp",
		`"Ray, Bob" <b@x.org>, Cy <c@x.org>`:                "b@x.org c@x.org",
		"Ray, Bob <b@x.org>; Oz, Cy (HR; pay) <c@x.org>":    "b@x.org c@x.org",
		"Ray, Bob <b@x.org>, Oz, Cy <c@x.org> (home)":       "b@x.org c@x.org",
		`"old@x.org" <b@x.org>`:                             "b@x.org",
		"b@x.org (Ray, Bob), 'c@x.org'":                     "b@x.org c@x.org",
		"['b@x.org', 'c@x.org']":                            "b@x.org c@x.org",
		`["b@x.org","c@x.org"]`:                             "b@x.org c@x.org",
		`["Bob <b@x.org>", "Cy <c@x.org>"]`:                 "b@x.org c@x.org",
		"['Bob <b@x.org>', 'Cy <c@x.org>']":                 "b@x.org c@x.org",
		"Team: b@x.org, c@x.org;, undisclosed-recipients:;": "b@x.org c@x.org",
		"Bob [mailto:b@x.org]; o'neil@x.org":                "b@x.org o'neil@x.org",
		"Bob; c@x.org":                                      "Bob c@x.org",
		"Ray,Bob; c@x.org":                                  "Ray,_Bob c@x.org",
		`5" Bob <b@x.org>, =?utf-8?Q?C=C3=BD?= <c@x.org>`:   "b@x.org c@x.org",
		"Ray @ home, bed 2":                                 "Ray_@_home,_bed_2",
		"bob@ward 3":                                        "bob@ward_3",
		"@bob":                                              "@bob",
	} {
		var events []string
		for _, id := range strings.Fields(want) {
			events = append(events, "a@x.org>"+strings.ReplaceAll(id, "_", " ")+"@1")
		}
		trials[cell] = trial{text: "from,to,t\nAnn <a@x.org>,\"" + strings.ReplaceAll(cell, `"`, `""`) + "\",1\n", want: strings.Join(events, " ")}
	}
	try(t, trials)
}

func TestLists(t *testing.T) {
	type mail struct {
		From string
		To   []string `parquet:"to,list"`
		Time int64
	}
	type call struct {
		From, Time int64
		To         []int64
	}
	many, want := make([]call, 3000), ""
	for i := range many {
		many[i] = call{1, int64(i), []int64{2, 3, 4, 5, 6, 7, 8}[:1+i%7]}
		for _, to := range many[i].To {
			want += fmt.Sprintf("1>%d@%d ", to, i)
		}
	}
	const head, copies = "from,to,t\n", "from,to,cc,t\na@x.org,b@x.org,\"c@x.org, d@x.org\",1\na@x.org,,c@x.org,2\n"
	crowd := strings.Repeat("x;", 101)
	try(t, map[string]trial{
		"JSON":           {text: `{"from":1,"to":[2,"c",null],"t":1}` + "\n" + `{"from":4,"to":[],"t":2}`, want: "1>2@1 1>c@1 4>4@2", says: "1 row holds a list"},
		"JSON objects":   {text: `{"from":{"name":"A","id":1},"to":[{"emailAddress":{"name":"B","address":"b@x"}},{"id":3}],"t":1}` + "\n" + `{"from":3,"to":1,"t":2}`, want: "1>b@x@1 1>3@1 3>1@2"},
		"no ID in it":    {text: `{"from":1,"to":[{"x":2}],"t":1}`, stops: "the target is missing"},
		"named in JSON":  {text: `{"from":"a","to":["Bob <b@x.org>","c@x.org"],"t":1}`, want: "a>b@x.org@1 a>c@x.org@1"},
		"Parquet":        {text: parquetOf(t, []mail{{"a", []string{"b", "c"}, 1}, {"d", nil, 2}, {"b", []string{"c"}, 3}}), want: "a>b@1 a>c@1 d>d@2 b>c@3"},
		"many pages":     {text: parquetOf(t, many, parquet.PageBufferSize(512), parquet.MaxRowsPerRowGroup(1100)), want: strings.TrimSpace(want)},
		"by flag":        {text: head + "a,b; c,1\nb,['c';'d'],2\nc,[],3\n", options: Options{Split: ";"}, want: "a>b@1 a>c@1 b>c@2 b>d@2 c>c@3"},
		"not without":    {text: head + "a,b; c,1\nb,c,2\n", want: "a>b; c@1 b>c@2", says: "--split ';'"},
		"numbers":        {text: head + "1,\"2,3\",1\n2,4,2\n", says: "--split ','"},
		"a comma's name": {text: head + "\"Lee, Ann\",\"Ray, Bob\",1\n", quiet: true},
		"turned off":     {text: head + "a,b@x.org; c@x.org,1\n", options: Options{Split: "no"}, want: "a>b@x.org; c@x.org@1"},
		"copies":         {text: copies, options: Options{Target: "to+cc"}, want: "a@x.org>b@x.org@1 a@x.org>c@x.org@1 a@x.org>d@x.org@1 a@x.org>c@x.org@2", quiet: true},
		"copies unread":  {text: copies, options: Options{SkipBadRows: true}, says: "--target 2+3"},
		"a meeting":      {text: "who,room,t\na;b,x;y,1\n", options: Options{Group: "room", Split: ";"}, want: "a>#0@1 b>#0@1"},
		"with an end":    {text: "from,to,t,end\na,b;c,1,2\n", options: Options{End: "end", Split: ";"}, want: "a>b@1~2 a>c@1~2"},
		"crossed":        {text: head + crowd + "," + crowd + ",1\n", options: Options{Split: ";"}, stops: "more than 10000 events"},
		"rows counted":   {text: head + "a,b;c;d,1\na,b,x\na,b,2\n", options: Options{Split: ";", SkipBadRows: true}, says: "1 bad row of 3"},
		"one witness":    {text: head + "a,b,01/02/1970\na,c;d,13/01/1970\n", options: Options{Split: ";", ForNoise: true}, stops: "--time-format day-first"},
	})
}

func TestNobodyAndTwoModes(t *testing.T) {
	type row struct{ From, To, Time int64 }
	const head = "from,to,t\n"
	codes, blank := Options{Nobody: []string{"-1", "0"}}, Options{Nobody: []string{"NA"}}
	try(t, map[string]trial{
		"codes":         {text: head + "1,2,1\n3,-1,2\n0,4,3\n0,-1,4\n", options: codes, want: "1>2@1 3>3@2 4>4@3", says: "3 rows have nobody", quiet: true},
		"Parquet":       {text: parquetOf(t, []row{{1, 0, 5}}), options: codes, want: "1>1@5"},
		"empty cells":   {text: head + ",1,1\nNA,2,2\n1,3,3\n", options: blank, want: "1>1@1 2>2@2 1>3@3"},
		"not by a code": {text: head + ",1,1\n", options: codes, stops: "--nobody NA"},
		"no group":      {text: "who,room,t\na,0,1\nb,0,1\n0,r,1\nc,r,1\n", options: Options{Group: "room", Nobody: []string{"0"}}, want: "a>#0@1 b>#1@1 c>#2@1"},
		"never met":     {text: head + "1,2,1\n", options: codes, says: "no row has an ID of --nobody"},
		"negative":      {text: head + "1,2,1\n3,-1,2\n", says: "--nobody"},
		"a word":        {text: head + "a,b,1\nc,Unknown,2\n", says: "--nobody"},
		"nines":         {text: head + "1,2,1\n3,4,2\n5,999,3\n", says: "--nobody"},
		"zero":          {text: "infector,infectee,t\n0,1,1\n0,2,1\n1,3,2\n2,4,3\n", says: "--nobody"},
		"two modes":     {text: "patient_id,staff_id,t\n1,1,1\n2,1,2\n", options: Options{TwoMode: true}, want: "source:1>target:1@1 source:2>target:1@2", quiet: true},
		"as one mode":   {text: "patient_id,staff_id,t\n1,1,1\n2,1,2\n", says: "--two-mode"},
		"in Parquet":    {text: parquetOf(t, []row{{1, 1, 5}}), options: Options{TwoMode: true}, want: "source:1>target:1@5"},
		"both flags":    {text: head + "0,1,1\n", options: Options{TwoMode: true, Nobody: []string{"0"}}, want: "target:1>target:1@1"},
	})
}

func TestStrayQuotesAndPythonNumbers(t *testing.T) {
	const head = "from,to,t,note\n"
	try(t, map[string]trial{
		"swallowed":   {text: head + "a,b,1,\"so\nb,c,2,x\nc,d,3,12\"\n", want: "a>b@1", says: "2 lines look like events"},
		"vouched for": {text: head + "a,b,1,\"so\nb,c,2,x\"\n", options: Options{Quotes: "multiline"}, want: "a>b@1", quiet: true},
		"a letter":    {text: head + "a,b,1,\"Dear b,\nyes, no, maybe\"\n", want: "a>b@1", quiet: true},
		"one quote":   {text: "a\t\"b\t1\na\tc\t2\nc\td\t3\n", stops: "--quotes no"},
		"NaN":         {text: `{"from":"NaN \" NaN","to":"b","t":1,"x":[NaN,-Infinity]}`, want: `NaN " NaN>b@1`},
		"NaN as time": {text: `{"from":"a","to":"b","t":1}` + "\n" + `{"from":"a","to":"b","t":NaN}`, stops: "the time is missing"},
	})
}
