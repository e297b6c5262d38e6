package formats

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const fromValues = "was found from the values"

// A randomTable is a file, or two, whose style is drawn so that votes are close.
type randomTable struct {
	*rand.Rand
	options   ReadOptions
	head      string
	delimiter string // empty for JSON Lines
	order     []int  // the role of each of the first columns
	times     []func() string
	noted     int // in how many of 8 rows there is a note
	ids       string
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func newRandomTable(random *rand.Rand) *randomTable {
	r := &randomTable{
		Rand: random, delimiter: pick(random, ",", ",", ";", "\t", " ", ""), noted: pick(random, 0, 2, 4, 8), ids: pick(random, "%d", "%d", "n%d", "%d.0"),
		order: pick(random, []int{0, 1, 2}, []int{0, 1, 2}, []int{2, 0, 1}, []int{1, 0, 2}),
	}
	clock := 0
	styles := []func() string{
		func() string { clock += r.IntN(30); return strconv.Itoa(clock) },
		func() string { return strconv.Itoa(1e9 + r.IntN(1e6)) },
		func() string { return strconv.Itoa(r.IntN(20)) },
		func() string { return fmt.Sprintf("%d.%d", 1+r.IntN(9), 100+r.IntN(900)) },
		func() string { return fmt.Sprintf("%d,%d", 1+r.IntN(9), 100+r.IntN(900)) },
		func() string { return fmt.Sprintf("%02d/%02d/2024", 1+r.IntN(13), 1+r.IntN(12)) },
		func() string { return fmt.Sprintf("2024-01-%02d", 1+r.IntN(28)) },
	}
	for range 1 + r.IntN(4)/3 {
		r.times = append(r.times, pick(random, styles...))
	}
	r.options = ReadOptions{FixedIDRules: true, SkipBadRows: r.IntN(4) > 0, Quotes: pick(random, "", "", "yes", "no", "multiline"), Resources: Resources{Threads: 1}}
	switch position := func(role int) string { return strconv.Itoa(slices.Index(r.order, role) + 1) }; {
	case r.IntN(3) > 0:
	case r.delimiter == "":
		r.options.Source, r.options.Target, r.options.Time = "from", "to", "time"
	default:
		r.options.Source, r.options.Target, r.options.Time = position(0), position(1), position(2)
		r.options.Delimiter = pick(random, "", r.delimiter)
	}
	if r.delimiter != "" && r.IntN(2) == 0 {
		names := pick(random, []string{"from", "to", "time"}, []string{"from", "to", "moment"})
		r.head = pick(random, "", "", "Calls\n") + r.join(names, pick(random, "", "note"))
	}
	return r
}

func (r *randomTable) join(byRole []string, note string) string {
	var cells []string
	for _, role := range r.order {
		cell := byRole[role]
		if r.delimiter == "" {
			cell = fmt.Sprintf("%q:%q", []string{"from", "to", "time"}[role], cell)
		} else if strings.Contains(cell, r.delimiter) {
			cell = `"` + cell + `"`
		}
		cells = append(cells, cell)
	}
	if r.delimiter == "" {
		return "{" + pick(r.Rand, "", "", "", `"`+note+`":1,`) + strings.Join(cells, ",") + "}\n"
	}
	return strings.TrimSuffix(strings.Join(append(cells, note), r.delimiter), r.delimiter) + "\n"
}

// row returns a row between two IDs. With awkward, it is made to sway the others.
func (r *randomTable) row(u, v string, awkward bool) string {
	at, note := pick(r.Rand, r.times...)(), ""
	if r.IntN(8) < r.noted {
		note = pick(r.Rand, "hi", "7", "hi", "7", `5"`)
	}
	if awkward && r.IntN(2) == 0 {
		at = pick(r.Rand, "13/01/2024", "01/13/2024", "1.000,5", "1,000.5", "2,5", "2.5", "2024-01-02", "10:00", "1700000000", "-3", "NA", "time")
	}
	if awkward && r.IntN(2) == 0 {
		note = pick(r.Rand, "x", "source", "timestamp", "1700000000", "2024-01-02", "a;b;3", "a,b,3,4", "a\tb\t3", "1 2 3", "\xff\x00", "#", `"x"y`, `end"`)
		if r.options.Quotes != "multiline" && r.IntN(4) == 0 { // that flag vouches for the quotes
			note = `"open`
		}
	}
	return r.join([]string{u, v, at}, note)
}

func (r *randomTable) id() string { return fmt.Sprintf(r.ids, 1+r.IntN(12)) }

func (r *randomTable) awkwardRow() string {
	if r.IntN(5) == 0 {
		return pick(r.Rand, "sep=;", "% sym x", "# note", "```", "[1,2,3]", `{"source":1,"target":2,"t":3}`, "{", "[", "0,1,2", "1;2;3", "1 2 3 4", "Total,5,3", "\x00") + "\n"
	}
	return r.row(pick(r.Rand, r.id(), r.id(), "#go", "NA", "x y", "1.5", "99999", "\xe9"), r.id(), true)
}

// unshared returns how many events of a are not in b.
func unshared(a, b scanned) (count int) {
	left := map[string]int{}
	for _, e := range b.each {
		left[e]++
	}
	for _, e := range a.each {
		if left[e]--; left[e] < 0 {
			count++
		}
	}
	return count
}

// One row more, less or changed gives a refusal, or changes that row's event alone.
// So do all the rows of a pair, unless there is a warning.
func TestNoRowSwaysOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	trials, dir := 900, t.TempDir()
	if testing.Short() {
		trials = 100
	}
	var compared, declared int
	for range trials {
		r := newRandomTable(random)
		rows := make([]string, pick(random, 1, 2, 3, 4, 8, 11, 12, 19, 20, 1+r.IntN(30), pick(random, 5, 6, 7, 9, 10, 13, 64, 65, pick(random, 21, 22, 1001))))
		for i := range rows {
			rows[i] = r.row(r.id(), r.id(), r.IntN(4*len(rows)) == 0)
		}
		var later []string // a second part, which may follow the first
		if r.IntN(6) == 0 {
			later = append(later, writeInput(t, dir, "later", r.row(r.id(), r.id(), false)+r.row(r.id(), r.id(), false)))
		}
		at := r.IntN(min(len(rows)+1, pick(random, 1, 70, 2000)))
		read := func(added ...string) (scanned, string) {
			text, options := r.head+strings.Join(slices.Concat(rows[:at], added, rows[at:]), ""), r.options
			options.Stdin = strings.NewReader(text)
			return scanPaths(t, options, append([]string{"-"}, later...)...), text
		}
		var accepted []scanned
		var texts []string
		for _, added := range []string{"", r.awkwardRow(), r.awkwardRow(), r.awkwardRow()} {
			s, text := read(added)
			if s.err != nil {
				continue
			}
			for i, other := range accepted {
				if compared++; unshared(s, other) > 1 || unshared(other, s) > min(1, len(texts[i])-len(r.head+strings.Join(rows, ""))) {
					t.Fatalf("with %+v,\n%.900q gives %.900s\n%s\n%.900q gives %.900s\n%s", r.options, texts[i], other.events, other.notices, text, s.events, s.notices)
				}
			}
			accepted, texts = append(accepted, s), append(texts, text)
		}
		base, _ := read()
		if base.err != nil || strings.Contains(base.notices, fromValues) {
			continue
		}
		for _, size := range []int{2, 5, 40, 1100} {
			var pair []string
			r.times, r.noted = newRandomTable(random).times, r.IntN(9)
			for range size {
				pair = append(pair, r.row("71", "72", r.IntN(size) == 0))
			}
			s, text := read(pair...)
			if s.err != nil {
				continue
			}
			s.each = slices.DeleteFunc(s.each, func(e string) bool { return strings.Contains(e, "71>") || strings.Contains(e, ">72@") })
			if declared++; unshared(s, base)+unshared(base, s) > 0 {
				t.Fatalf("with %+v, a pair makes %.900s of %.900s in\n%.900q", r.options, s.events, base.events, text)
			}
		}
	}
	if t.Log(compared, declared); compared < trials || declared < trials/10 {
		t.Errorf("only %d neighbours and %d pairs were read, in %d trials", compared, declared, trials)
	}
}

func TestReadForNoise(t *testing.T) {
	const header, swallowed = "from,to,time,note\n", "a,b,1,\"so\nb,c,2,x\nc,d,3,there\"\n"
	skip := ReadOptions{SkipBadRows: true}
	for name, c := range map[string]struct {
		text                   string
		options                ReadOptions
		want, warning, refusal string
	}{
		"header":               {text: "Calls\nto;from;time\nb;a;1\n", want: "a>b@1"},
		"flags":                {text: "1 a b\n", options: ReadOptions{Source: "2", Target: "3", Time: "1", Delimiter: "space"}, want: "a>b@1"},
		"values":               {text: "1 2 10\n2 3 20\n", want: "1>2@10 2>3@20", warning: "--source 1 --target 2 --time 3 --delimiter space"},
		"commented header":     {text: "# time dst src\n1 b a\n", want: "a>b@1", warning: "--source 3 --target 2 --time 1"},
		"date and clock":       {text: "Date,From,To,Time\n1970-01-01,a,b,00:00:05\n", want: "a>b@5", warning: "--time 1+4"},
		"two quotes":           {text: header + swallowed, options: skip, refusal: "--quotes multiline"},
		"quotes in one line":   {text: header + swallowed, options: ReadOptions{SkipBadRows: true, Quotes: "yes"}, want: "b>c@2 c>d@3", warning: "1 bad row"},
		"quotes as text":       {text: header + swallowed, options: ReadOptions{Quotes: "no"}, want: "a>b@1 b>c@2 c>d@3"},
		"quotes over lines":    {text: header + swallowed, options: ReadOptions{Quotes: "multiline"}, want: "a>b@1"},
		"quote never closed":   {text: header + "a,b,1,x\nb,c,2,\"x\n", options: ReadOptions{SkipBadRows: true, Quotes: "multiline"}, refusal: "line 3: the row has a quote"},
		"quote in a comment":   {text: header + "a,b,1,x\n# b,c,2,\"x\ny,z,3,\"\"\"\n", options: skip, refusal: "line 3: the row has a quote"},
		"rare last column":     {text: "a,b,1\nb,c,2\nc,d,3\nd,e,4,x\n", options: skip, want: "a>b@1 b>c@2 c>d@3 d>e@4", warning: "1 row is unlike most"},
		"the same, no skip":    {text: "a,b,1\nb,c,2\nc,d,3\nd,e,4,x\n", refusal: "line 4: the row has more columns"},
		"wider than a header":  {text: "t,from,to\n1,a,b\n2,a, jr,b\n", options: skip, want: "a>b@1", warning: "1 bad row"},
		"one day-first date":   {text: header + "a,b,01/02/1970\nb,c,13/01/1970\n", refusal: "--time-format day-first"},
		"one pair's dates":     {text: header + "a,b,01/02/1970\nb,c,01/13/1970\nc,b,01/14/1970\n", refusal: "--time-format month-first"},
		"two pairs' dates":     {text: header + "a,b,01/02/1970\nb,c,01/13/1970\nc,d,01/13/1970\n", want: "a>b@86400 b>c@1036800 c>d@1036800", warning: "--time-format month-first"},
		"dates by flag":        {text: header + "a,b,01/02/1970\n", options: ReadOptions{TimeFormat: "month-first"}, want: "a>b@86400"},
		"one decimal comma":    {text: header + "1,2,1.123\n2,3,\"1.000,5\"\n", refusal: "--time-format decimal-point"},
		"one decimal point":    {text: "from;to;t\n1;2;1,123\n2;3;2.5\n", refusal: "--time-format decimal-point"},
		"a late comma":         {text: header + strings.Repeat("1,2,1.123\n", 1200) + "2,3,\"1,5\"\n", options: skip, refusal: "--time-format decimal-point"},
		"two pairs' commas":    {text: "from|to|t\n1|2|1.123\n2|3|1,5\n3|4|2,5\n", want: "1>2@1123 2>3@1.5 3>4@2.5", warning: "--time-format decimal-comma"},
		"either mark":          {text: "from,to,t\n1,2,1.123\n", want: "1>2@1.123", warning: "--time-format decimal-point"},
		"two kinds of time":    {text: header + "a,b,1\nb,c,2\nc,d,1970-01-02\n", options: skip, want: "a>b@1 b>c@2 c>d@86400", warning: "another kind"},
		"a header among rows":  {text: "1,2,10\n2,3,20\nto,from,time\n3,4,30\n", refusal: "one row could change"},
		"one row's delimiter":  {text: "a,b,1\nc;d;2\n", options: skip, refusal: "--delimiter semicolon"},
		"a title with a time":  {text: "Made,by us,2024-01-02\nto,from,time\nb,a,1\n", refusal: "line 1 may be a title"},
		"all above a header":   {text: "x,y,z\na,b,1\nfrom,to,time\n", options: ReadOptions{Header: "yes"}, refusal: "may be events"},
		"UTF-16 unmarked":      {text: "\x00a\x00,\x00b\x00,\x001\x00\n", refusal: "--encoding utf-16"},
		"one record's keys":    {text: `{"u":1,"v":2,"t":1}` + "\n" + `{"source":3,"target":4,"t":2}`, options: skip, refusal: "--source, --target and --time"},
		"keys by flag":         {text: `{"u":1,"v":2,"t":1}`, options: ReadOptions{Source: "v", Target: "u", Time: "t"}, want: "2>1@1"},
		"a broken record":      {text: `{"u":1,"v":2,"t":1}` + "\n{\n", options: skip, refusal: "line 2: the row is not a valid JSON"},
		"a JSON array":         {text: `[{"u":1,"v":2,"t":1}, {"u":2,"v":3,"t":2}]`, want: "1>2@1 2>3@2", warning: "--source, --target and --time"},
		"a schema":             {text: parquetOf(t, []integerRow{{1, 2, 3}}), want: "1>2@3"},
		"a schema of no use":   {text: parquetOf(t, []struct{ A, B, C string }{{"5", "x", "y"}, {"x", "y", "6"}}), options: skip, refusal: "one row could change"},
		"a header in a note":   {text: "1,2,3,x;from;to;time\n2,3,4,x;a;b;5\n3,4,5,x;b;c;6\n", options: skip, refusal: "one row could change"},
		"a delimiter in an ID": {text: "sep=;,2,3\n2,3,4,x;b;5\n", options: ReadOptions{SkipBadRows: true, Source: "1", Target: "2", Time: "3"}, refusal: "--delimiter"},
		"a marked row's mark":  {text: header + "a,b,1\n#go,b,\"1,234\"\n", options: skip, refusal: "decimal-point"},
		"a title with a year":  {text: "Calls of March 2024\nto,from,time\nb,a,1\nc,b,2\n", want: "a>b@1 b>c@2", warning: fromValues},
		"a line above JSON":    {text: "{\n" + `{"from":"a","to":"b","time":"1"}`, refusal: "seem to hold no event"},
		"a list of nodes":      {text: zipOf(t, "a", header+"a,b,1\n", "b", "id,name\n1,x\n2,y\n"), want: "a>b@1", warning: "name only the files"},
		"a row that is binary": {text: zipOf(t, "a", header+"a,b,1\n", "b", header+"a,b,1,\x01\x02\xff\nb,c,2\n"), refusal: "name only the files"},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.FixedIDRules = true
			s := scanContent(t, c.text, c.options)
			if c.refusal != "" {
				s.wantError(t, c.refusal)
				return
			}
			if s.want(t, c.want); c.warning == "" && strings.Contains(s.notices, "warning") {
				t.Errorf("a declared layout gave\n%s", s.notices)
			}
			s.wantNotice(t, c.warning)
		})
	}
}

// Under noise, the cells that are not shown as dates cannot outvote one that is.
func TestWorkbookDatesForNoise(t *testing.T) {
	book := excelize.NewFile()
	defer book.Close()
	for i, row := range [][]any{{"from", "to", "time"}, {"a", "b", 25570}, {"b", "c", 7}, {"c", "d", 8}} {
		must(t, book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row))
	}
	style, err := book.NewStyle(&excelize.Style{NumFmt: 14})
	must(t, err, book.SetCellStyle("Sheet1", "C2", "C2", style))
	file, err := book.WriteToBuffer()
	must(t, err)
	scanContent(t, file.String(), ReadOptions{FixedIDRules: true, SkipBadRows: true}).want(t, "a>b@86400 b>c@7 c>d@8")

	_, err = book.NewSheet("Empty")
	must(t, err)
	file, err = book.WriteToBuffer()
	must(t, err)
	scanContent(t, file.String(), ReadOptions{FixedIDRules: true, SkipBadRows: true}).wantNotice(t, "give --sheet 1")
}

func TestWarnTakesWarningsFromNotice(t *testing.T) {
	var codes []string
	s := scanContent(t, "Ann,ann,1\nx,,2\n", ReadOptions{SkipBadRows: true, Warn: func(code, _ string) { codes = append(codes, code) }})
	if !slices.Equal(codes, []string{"skipped-rows", "case-twins"}) || strings.Contains(s.notices, "warning") {
		t.Errorf("got the codes %q and the notices\n%s", codes, s.notices)
	}
}
