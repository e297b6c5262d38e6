package scan

import "testing"

func TestEnds(t *testing.T) {
	type stay struct {
		From, To, Start int64
		Stop            *int64
	}
	const head = "from,to,start,stop\n"
	stop, nine := Options{End: "stop"}, int64(9)
	try(t, map[string]trial{
		"text":              {text: head + "a,b,1,5\nb,c,2,2\n", options: stop, want: "a>b@1~5 b>c@2~2", says: "end = column 4 (stop)", quiet: true},
		"open":              {text: head + "a,b,1,\nb,c,2,NA\nc,d,3,Inf\nd,e,4,4.5\n", options: stop, want: "a>b@1~open b>c@2~open c>d@3~open d>e@4~4.5", says: "3 rows have no end"},
		"no header":         {text: "1 2 10 20\n2 3 15\n3 4 16 17\n", options: Options{End: "4"}, want: "1>2@10~20 2>3@15~open 3>4@16~17"},
		"more columns":      {text: "1 2 9 12 1 0\n1 3 5 5 1 7\n2 3 7 30 2 4\n", options: Options{End: "4"}, want: "1>2@9~12 1>3@5~5 2>3@7~30"},
		"JSON":              {text: `{"from":1,"to":2,"t":3,"stop":9}` + "\n" + `{"from":2,"to":3,"t":4}`, options: stop, want: "1>2@3~9 2>3@4~open"},
		"Parquet":           {text: parquetOf(t, []stay{{1, 2, 3, &nine}, {2, 3, 4, nil}}), options: stop, want: "1>2@3~9 2>3@4~open"},
		"workbook":          {text: workbookOf(t, []any{"from", "to", "start", "stop"}, []any{1, 2, 3, 9}, []any{2, 3, 4}), options: stop, want: "1>2@3~9 2>3@4~open"},
		"backwards":         {text: head + "a,b,1,5\nb,c,3,2\n", options: stop, stops: "line 3: the end is before the start"},
		"month-first":       {text: head + "a,b,01/02/1970,01/03/1970\nb,c,01/04/1970,01/13/1970\n", options: stop, want: "a>b@86400~172800 b>c@259200~1036800"},
		"early month-first": {text: head + "a,b,02/01/1970,01/02/1970\nb,c,01/04/1970,01/13/1970\n", options: stop, stops: "line 2: the end is before"},
		"the same, skipped": {text: head + "a,b,02/01/1970,01/02/1970\nb,c,01/04/1970,01/13/1970\n", options: Options{End: "4", SkipBadRows: true}, want: "b>c@259200~1036800", says: "1 bad row of 2"},
		"on the same day":   {text: "from,to,date,start,stop\na,b,1970-01-02,00:01,00:02\nb,c,1970-01-02,00:01,\n", options: stop, want: "a>b@86460~86520 b>c@86460~open"},
		"arrival":           {text: head + "a,b,1,5\n", options: Options{Arrival: "stop"}, want: "a>b@1~5", says: "arrival = column 4"},
		"no arrival":        {text: head + "a,b,1,5\nb,c,2,\n", options: Options{Arrival: "stop"}, stops: "the arrival is missing"},
		"two flags":         {text: head, options: Options{End: "4", Arrival: "4"}, stops: "only one of"},
		"the time itself":   {text: head + "a,b,1,5\n", options: Options{Time: "3", End: "start"}, stops: "the same column"},
		"with noise":        {text: head + "a,b,1,5\n", options: Options{End: "stop", ForNoise: true}, want: "a>b@1~5", quiet: true},
	})
}

func TestDurations(t *testing.T) {
	fourth := Options{Duration: "4"}
	try(t, map[string]trial{
		"numbers":        {text: "from,to,t,duration\na,b,1.5,2.75\nb,c,2,0\nc,d,3,\n", options: fourth, want: "a>b@1.5~4.25 b>c@2~2 c>d@3~open", says: "in the unit of the times"},
		"minutes":        {text: "from,to,t,duration_min\na,b,1970-01-01 00:01,1.5\nb,c,1970-01-01 00:01,2:05\n", options: fourth, want: "a>b@60~150 b>c@60~185", says: "in minutes"},
		"spelled":        {text: "from,to,t,d\na,b,0,1h30m\nb,c,0,25:00:01\nc,d,0,1 days 00:00:02\nd,e,0,PT1M\n", options: fourth, want: "a>b@0~5400 b>c@0~90001 c>d@0~86402 d>e@0~60"},
		"two places":     {text: "from,to,t,length\na,b,0,1:30\n", options: fourth, stops: "h:mm or mm:ss"},
		"negative":       {text: "from,to,t,length\na,b,0,-1\n", options: fourth, stops: "the duration is negative"},
		"too long":       {text: "from,to,t,length\na,b,9e18,9e18\n", options: fourth, stops: "is beyond"},
		"days, no unit":  {text: "from,to,date,stay\na,b,1970-01-01,2\n", options: fourth, stops: "--duration 4:days"},
		"days":           {text: "from,to,date,stay\na,b,1970-01-01,2\n", options: Options{Duration: "stay:days"}, want: "a>b@0~172800"},
		"unknown times":  {text: "from,to,t,minutes\na,b,5,2\n", options: fourth, stops: "--duration 4:same"},
		"the same unit":  {text: "from,to,start_min,minutes\na,b,5,2\n", options: fourth, want: "a>b@5~7"},
		"said to be so":  {text: "from,to,t,minutes\na,b,5,2\n", options: Options{Duration: "4:same"}, want: "a>b@5~7"},
		"Unix and hours": {text: "from,to,t,hours\na,b,1000000000,1\n", options: fourth, want: "a>b@1000000000~1000003600"},
	})
}

func TestGroups(t *testing.T) {
	type visit struct{ Person, Room, Time int64 }
	room := Options{Group: "room"}
	try(t, map[string]trial{
		"text":         {text: "time,room,person\n1,7,7\n2,x,b\n3,7,b\n", options: room, want: "7>#0@1 b>#1@2 b>#0@3", says: "group = column 2"},
		"stays":        {text: "a r 1 5\nb r 2 6\n", options: Options{Group: "2", End: "4"}, want: "a>#0@1~5 b>#0@2~6"},
		"integers":     {text: "5 5 1\n6 5 2\n5 6 3\n", options: Options{Group: "2"}, want: "5>#0@1 6>#0@2 5>#1@3"},
		"Parquet":      {text: parquetOf(t, []visit{{1, 9, 3}, {9, 1, 4}}), options: room, want: "1>#0@3 9>#1@4"},
		"more columns": {text: "1 2 9 12 1 0\n1 3 5 5 1 7\n2 3 7 30 2 4\n", options: Options{End: "4"}, want: "1>2@9~12 1>3@5~5 2>3@7~30"},
		"JSON":         {text: `{"room":"r","who":"a","t":1}`, options: room, want: "a>#0@1"},
		"missing":      {text: "person,room,time\na,r,1\nb,,2\n", options: room, stops: "the group is missing"},
		"a target":     {text: "a r 1\n", options: Options{Group: "2", Target: "1"}, stops: "neither --target"},
	})
}

func TestJoinedColumns(t *testing.T) {
	const homes = "h1,m1,h2,m2,t\nA,1,A,2,1\n"
	ids := Options{Source: "h1+m1", Target: "3+4"}
	try(t, map[string]trial{
		"IDs":              {text: homes, options: ids, want: "A+1>A+2@1", says: "source = column 1 (h1) with column 2 (m1)"},
		"stay apart":       {text: homes + "x+y,z,x,y+z,2\n", options: ids, want: `A+1>A+2@1 x\+y+z>x+y\+z@2`},
		"half an ID":       {text: homes + "A,,B,1,2\n", options: ids, stops: "the source is missing"},
		"a shared part":    {text: "farm,a,b,t\nF,1,2,5\n", options: Options{Source: "farm+a", Target: "farm+b"}, want: "F+1>F+2@5"},
		"the header wins":  {text: "a,b,a+b,c,t\n1,2,x,y,5\n", options: Options{Source: "a+b", Target: "c"}, want: "x>y@5"},
		"date and clock":   {text: "a b 1970-01-02 x 00:01\n", options: Options{Time: "3+5"}, want: "a>b@86460"},
		"a date in three":  {text: "from,to,day,month,year\na,b,2,1,1970\n", options: Options{Time: "3+4+5"}, want: "a>b@86400"},
		"by position":      {text: "a b 1970 1 2 0 1 5\n", options: Options{Time: "3+4+5+6+7+8"}, want: "a>b@86465"},
		"hhmm":             {text: "year,month,day,dep_time,origin,dest\n1970,1,1,105,a,b\n", options: Options{Time: "year+month+day+dep_time"}, want: "a>b@3900"},
		"date and hour":    {text: "from,to,date,hour\na,b,1970-01-01,2\n", options: Options{Time: "date+hour"}, want: "a>b@7200"},
		"days of a study":  {text: "from,to,day,clock\na,b,2,00:01\n", options: Options{Time: "day+clock"}, want: "a>b@172860"},
		"a pattern":        {text: "a,b,70,2,1\n", options: Options{Time: "3+4+5", TimeFormat: "%y %d %m"}, want: "a>b@86400"},
		"no such time":     {text: "a,b,5,6\n", options: Options{Time: "3+4:ms"}, stops: "the time is not"},
		"keys, with noise": {text: `{"h":1,"a":2,"b":3,"t":4}`, options: Options{Source: "h+a", Target: "h+b", Time: "t", ForNoise: true}, want: "1+2>1+3@4", quiet: true},
	})
}
