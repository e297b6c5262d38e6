package scan

import (
	"fmt"
	"strings"
	"testing"
)

// lines makes a file of the rows between bars.
func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") + "\n" }

func TestColumnsInDoubtStop(t *testing.T) {
	var points, notes strings.Builder
	for i := range 30 {
		fmt.Fprintf(&points, "%d.%03d\t1.1%02d\t1.1%02d\t%s\t%s\n", 1+i, i*20, i*7%30, i*11%30, []string{"MED", "NUR"}[i%2], []string{"MED", "NUR", "PAT"}[i%3])
		fmt.Fprintf(&notes, "u%d\tshall we meet at gate %d today\t%d\n", i%5, i, 1700000000+i)
	}
	trials := map[string]trial{"IDs with points": {text: points.String(), stops: "--source 2 --target 3"}, "bare notes": {text: notes.String(), stops: "it has no"}}
	for text, stops := range map[string]string{
		// A place, a meeting or a category is no node.
		"badge,room,seen|7,1,2024-01-01 10:00|8,1,2024-01-01 11:00":                           "--source 1 --group 2",
		"student_id,course_id,day|1,1,1|2,1,1|1,2,2":                                          "--source 1 --group 2",
		"user,channel,ts|ann,general,1700000000|bob,general,1700000009":                       "--source 1 --group 2",
		"person,place,from,to|a,x,2024-01-01,2024-01-02|b,x,2024-01-01,2024-01-03":            "--source 1 --group 2",
		"Tier;Stall;Datum|Berta;Nord;2024-01-01|Olga;Nord;2024-01-02":                         "--group",
		"recipient,date,shift|ann,2024-01-01,early|bob,2024-01-02,late":                       "--source",
		"case_id,source,onset|1,funeral,2024-01-01|2,other,2024-01-02":                        "--source",
		"id,hospital,gender,date_onset|x1,North,f,2024-01-01|x2,North,m,2024-01-02":           "list nodes",
		"time,ward1,ward2,patient,visitor_id|1,A,B,p,q|2,B,A,q,r":                             "--source",
		"2024-01-01 ICU p1 n1|2024-01-02 ICU p2 n2|2024-01-03 A p1 n2":                        "more than two columns",
		"date,patient,nurse,doctor|2024-01-01,p1,n1,d1|2024-01-02,p2,n1,d2":                   "column 2 (patient), column 3 (nurse), column 4 (doctor)",
		"case_id,linked_id,date|1,NA,2024-01-01|2,1,2024-01-02|3,1,2024-01-03|4,2,2024-01-04": "which way",
		"date,klinik,pat,arzt|2024-01-01,1,1,2|2024-01-02,2,3,1|2024-01-03,1,2,3":             "more than two columns",
		"sID,fID,date|p1,f1,2024-01-01|p2,f1,2024-01-02":                                      "--group",
		"7 2024-01-01 30.5 -97.5 1059|8 2024-01-02 30.5 -97.5 1060":                           "--group",
		"created_at,screen_name,source,reply_to_name|1,ann,web,bob|2,bob,web,cy":              "more than two columns",
		// Two columns may describe one end.
		"date,from,from_id|2024-01-01,Ann,u1|2024-01-02,Bob,u2": "--target",
		"t,user_id,member|1,7,a|2,8,b|3,9,c|4,7,a|5,8,b|6,9,c":  "--target",
		// Nor is text or a date.
		"2024-01-01,ann,see you soon|2024-01-02,bob,thanks a lot":                          "--target",
		"author,content,timestamp|ann,hi,1700000000|bob,hi,1700000001":                     "no column that can be the target",
		"name,said,when|ann,are you in?,2024-01-01|bob,is she out?,2024-01-02":             "a source and a target",
		"cow,valid_from,valid_to,born|a,2024-01-01,2024-01-05,1|b,2024-01-02,2024-01-06,2": "a source and a target",
		// A difference is no time, and nor is a part of one.
		"from,to,days_since_onset|a,b,1|b,c,2":                                    "no time column",
		"from,to,onset_lag|a,b,4|b,c,2":                                           "no time column",
		"from,to,response_time|a,b,40|b,c,2|c,d,17":                               "no time column",
		"from,to,day,time|a,b,1,22:00|b,c,2,06:00":                                "--time 3+4",
		"from,to,day,minute_time|a,b,1,900|b,c,2,60":                              "--time 3+4",
		"from,to,date,hour|a,b,2024-01-01,9|b,c,2024-01-01,8":                     "--time 3+4",
		"date,origin,dest,dep_time|2024-01-01,a,b,905|2024-01-01,b,c,1130":        "--time 1+4",
		"from,to,day,month,year|a,b,3,1,2024|b,c,1,2,2024":                        "--time 5+4+3",
		"year,month,day,sched_time,origin,dest|2024,1,1,515,a,b|2024,1,1,530,b,c": "--time 1+2+3+4",
		"from,to,dep_time,arr_time|a,b,10,20|b,c,30,45":                           "--arrival 4",
		"1 2 120 121|1 3 130 140|2 3 110 190|3 4 115 195":                         "--time 3 or --time 4",
		"id,sex,onset_date,exposure_date|a,F,2024-01-02,2024-01-01":               "a source and a target",
		"farm1,cow1,farm2,cow2,t|A,1,B,1,5":                                       "--source 1+2 --target 3+4",
	} {
		trials[text] = trial{text: lines(text), stops: stops}
	}
	try(t, trials)
}

func TestColumnsBeyondDoubtAreRead(t *testing.T) {
	trials := map[string]trial{}
	for text, want := range map[string]string{
		"Geber,Nehmer,Datum|a,b,1970-01-01|b,c,1970-01-01":                                      "a>b@0 b>c@0",
		"groomer,groomed,behaviour,date|a,b,bite,1970-01-01|b,c,play,1970-01-01":                "a>b@0 b>c@0",
		"id,groomer,groomed,date|1,a,b,1970-01-01|2,b,c,1970-01-01":                             "a>b@0 b>c@0",
		"patient_id,staff_id,ward,time|p1,n1,A,1|p2,n1,B,2":                                     "p1>n1@1 p2>n1@2",
		"case_id,infected_by,age,household,onset|2,1,30,7,5|3,2,41,7,6|4,2,12,8,7":              "1>2@5 2>3@6 2>4@7",
		"date,off,on,animal_id|1970-01-01,A,B,x|1970-01-01,B,C,y":                               "A>B@0 B>C@0",
		"infectee,infector,date_infection|b,a,1970-01-01":                                       "a>b@0",
		"animal_id,from_farm,to_farm,move_date|9,A,B,1970-01-01|9,B,C,1970-01-01":               "A>B@0 B>C@0",
		"user,text,reply_user,ts|a,hi,b,1|b,hello,c,2":                                          "a>b@1 b>c@2",
		"Message-ID,From,To,Subject,Date|<1@x>,a@x.org,b@x.org,Lunch at noon today?,1970-01-01": "a@x.org>b@x.org@0",
		"from,to,days_since_start|a,b,3|b,c,1":                                                  "a>b@3 b>c@1",
		"from,to,day,t|a,b,2,90000|b,c,1,500":                                                   "a>b@90000 b>c@500",
		"from,to,time,created_by|a,b,1,c":                                                       "a>b@1",
		"from,to,time,weight|a,b,1,5|b,c,2,6|c,d,3,7":                                           "a>b@1 b>c@2 c>d@3",
		"buyer_id,seller_id,time|1,2,1|2,1,2":                                                   "1>2@1 2>1@2",
	} {
		trials[text] = trial{text: lines(text), want: want, quiet: true}
	}
	try(t, trials)
}

func TestAdviceNamesTheFlag(t *testing.T) {
	try(t, map[string]trial{
		"an end":          {text: lines("i,j,begin,finish|a,b,1,5|b,c,2,"), want: "a>b@1 b>c@2", says: "column 4 (finish) looks like an end, and is not used: give --end 4"},
		"a clock's end":   {text: lines("i,j,date,start,end|a,b,1970-01-01,00:01,00:02"), want: "a>b@60", says: "give --end 5"},
		"no header":       {text: lines("1 2 10 30|2 3 20 25|3 4 22 40"), options: Options{Time: "3"}, says: "give --end 4"},
		"half a time":     {text: lines("from,to,day,time|a,b,1,22:00|b,c,2,06:00"), options: Options{Time: "time"}, says: "--time 3+4"},
		"an arrival":      {text: lines("from_stop,to_stop,time,arrives|a,b,1,5"), says: "give --arrival 4"},
		"a duration":      {text: lines("caller,callee,time,DurationSec|a,b,1,5"), says: "give --duration 4"},
		"a place":         {text: lines("person,room,time|a,x,1"), options: Options{Source: "1", Target: "2"}, says: "--source 1 --group 2"},
		"users and films": {text: lines("userId,movieId,rating,timestamp|1,31,2.5,1260759144|2,1,3,1260759179"), says: "--two-mode"},
		"other kinds":     {text: lines("cow_id,feeder_id,time|1,2,1|2,1,2"), says: "--two-mode"},
		"KONECT":          {text: lines("% bip unweighted|1 1 1 5"), says: "--two-mode"},
	})
}

func TestHeadersAreShownOnlyIfSure(t *testing.T) {
	try(t, map[string]trial{
		"named time":  {text: lines("Kuh,Bulle,Datum|a,b,2024-01-01|b,c,2024-01-02"), says: "source = column 1 (Kuh), target = column 2 (Bulle), time = column 3 (Datum)"},
		"by flag":     {text: lines("x1,größe,z|a,b,1"), options: Options{Source: "x1", Target: "größe", Time: "z"}, says: "target = column 2 (größe)"},
		"may be data": {text: lines("ann,bob,soon|cy,di,1|di,ed,2"), says: "source = column 1, target = column 2, time = column 3,"},
		"told so":     {text: lines("ann,bob,0|cy,di,1|di,ed,2"), options: Options{Header: "yes"}, says: "source = column 1, target = column 2, time = column 3,"},
		"a matrix":    {text: lines("date,ann,bob,cy|2024-01-01,1,2,1|2024-01-02,2,1,2"), stops: "among column 2, column 3, column 4)"},
		"an escape":   {text: lines("from\x1b[2J,to,time|a,b,1"), says: "source = column 1, target = column 2 (to)"},
	})
}
