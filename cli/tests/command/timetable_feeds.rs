//! `timetable` raises no false alarm on feeds as they really are.

use serde_json::Value;

use crate::timetable::rules_of;
use crate::{Run, folder_with, run_in, write_zip};

const STOPS: &str = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code
A,Ash,1,1,0,,
B,Beech,2,1,1,,
B1,Beech,2,1,0,B,1
Bn,Beech,2,1,0,B,
Bs,Beech,2,1,0,B,SB
Bi,Beech,2,1,0,B,2/3
Bx,Beech,2,1,0,B,7
By,Beech,2,1,0,B,7
C,Cherry,3,1,0,,1
";
const CALENDAR: &str = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
daily,1,1,1,1,1,1,1,20260302,20260308
wed,0,0,1,0,0,0,0,20260302,20260308
";

/// The files of a feed. A journey is a trip, and then stops with their times: `a A 8:00; B1 8:10 8:12`.
fn files(journeys: &[&str], others: &[(&'static str, &str)]) -> Vec<(&'static str, String)> {
    let mut trips = "route_id,service_id,trip_id\n".to_owned();
    let mut times = "trip_id,stop_id,stop_sequence,arrival_time,departure_time,timepoint\n".to_owned();
    for (trip, calls) in journeys.iter().map(|journey| journey.split_once(' ').unwrap()) {
        trips += &format!("r,daily,{trip}\n");
        for (sequence, call) in calls.split(';').enumerate() {
            let exact = u8::from(!call.contains('~'));
            let call = call.replace('~', "");
            let words: Vec<&str> = call.split_whitespace().collect();
            times += &format!("{trip},{},{sequence},{}:00,{}:00,{exact}\n", words[0], words[1], words[words.len() - 1]);
        }
    }
    let mut all = vec![
        ("routes.txt", "route_id,route_type\nr,2\n".to_owned()),
        ("calendar.txt", CALENDAR.to_owned()),
        ("stops.txt", STOPS.to_owned()),
        ("trips.txt", trips),
        ("stop_times.txt", times),
        ("rules.toml", String::new()),
    ];
    for &(name, text) in others {
        // A text with a plus before it is added to the file.
        let old = all.iter().position(|file| file.0 == name).map(|place| all.remove(place).1).unwrap_or_default();
        all.push((name, text.strip_prefix('+').map_or_else(|| text.to_owned(), |more| old + more)));
    }
    all
}

fn run_on(journeys: &[&str], others: &[(&'static str, &str)], options: &str) -> Run {
    let files = files(journeys, others);
    let files: Vec<(&str, &str)> = files.iter().map(|(name, text)| (*name, text.as_str())).collect();
    run_in(folder_with(&files).path(), &format!("timetable . --rules rules.toml --date 2026-03-03 {options}"))
}

fn report(journeys: &[&str], others: &[(&'static str, &str)]) -> Value {
    run_on(journeys, others, "--format json").json()
}

fn found(journeys: &[&str], others: &[(&'static str, &str)]) -> String {
    rules_of(&report(journeys, others)["messages"]).join(" ")
}

#[test]
fn a_stop_is_a_track_only_if_the_feed_or_the_rules_say_so() {
    for (a, b, rules, conflicts) in [
        ("B1", "B1", "", 1),
        ("C", "C", "", 1),
        ("Bn", "Bn", "", 0),
        ("Bs", "Bs", "", 0),
        ("Bi", "Bi", "", 0),
        ("Bx", "By", "", 0),
        ("Bx", "Bx", "", 1),
        ("Bn", "Bn", "tracks = 'stops'", 1),
        ("B1", "B1", "tracks = 'none'", 0),
        ("Bn", "Bn", "station = [{ name = 'Beech', tracks = ['Bn'] }]", 1),
    ] {
        let journeys = [&*format!("a A 8:00; {a} 8:10 8:15"), &*format!("b A 8:02; {b} 8:12")];
        let report = report(&journeys, &[("rules.toml", rules)]);
        assert_eq!(report["messages"].as_array().unwrap().len(), conflicts, "{a} {b} {rules}");
        assert!(rules_of(&report["not_checked"]).contains(&"track-occupied"));
    }
}

#[test]
fn times_that_are_not_exact_break_no_rule_and_are_listed() {
    let rules = ("rules.toml", "separation = { arrivals = '2m' }\nline = [{ between = ['Ash', 'Beech'] }]");
    assert_eq!(
        found(&["a A 8:00; B1 8:10", "b A 8:03; B1 8:10"], &[rules]),
        "arrival-separation overtaking track-occupied"
    );
    let approximate = report(&["a A 8:00; B1 ~8:10", "b A 8:03; B1 8:10"], &[rules]);
    assert_eq!(approximate["messages"], serde_json::json!([]));
    assert!(approximate["not_checked"].to_string().contains("only 3 of 4 calls have exact times"));

    for (exact, conflicts) in [(0, ""), (1, "arrival-separation")] {
        let table = format!("trip_id,start_time,end_time,headway_secs,exact_times\na,8:00:00,8:02:00,60,{exact}\n");
        assert_eq!(found(&["a A 0:00; Bn 0:10"], &[rules, ("frequencies.txt", &table)]), conflicts);
    }
}

#[test]
fn one_vehicle_is_not_two_trains() {
    let in_turn = ["a A 8:00; B1 8:10", "b B1 8:10; C 8:20"];
    let block = ("trips.txt", "route_id,service_id,trip_id,block_id\nr,daily,a,7\nr,daily,b,7\n");
    let link = ("transfers.txt", "from_trip_id,to_trip_id,transfer_type\na,b,5\n");
    assert_eq!([found(&in_turn, &[]), found(&in_turn, &[block]), found(&in_turn, &[link])], ["track-occupied", "", ""]);
    assert_eq!(found(&["a A 8:00; B1 8:10; C 8:30", "b A 8:01; B1 8:10"], &[block]), "track-occupied");

    let joining = ["a A 8:00; B1 8:10 8:15", "b C 8:00; B1 8:12 8:15", "c B1 8:15; A 8:30"];
    assert_eq!(found(&joining, &[("transfers.txt", "from_trip_id,to_trip_id,transfer_type\na,c,4\nb,c,4\n")]), "");

    let late = run_on(&in_turn, &[block], "--delay a@Ash=5m");
    assert!(late.out.contains("b leaves 5 min before its vehicle has arrived as a"), "{}", late.out);
    let mended = run_on(&in_turn, &[block], "--delay a@Ash=5m --reschedule");
    assert!(mended.out.contains("08:15 Hold b at Beech"), "{}", mended.out);
}

#[test]
fn portions_are_one_train_only_where_they_are_coupled() {
    let journeys = ["a A 8:00; B1 8:10 8:14; C 8:30", "b A 8:00; B1 8:10 8:16; C 8:30"];
    let line = "line = [{ between = ['Ash', 'Beech'], capacity = 1 }]\n";
    let coupled = format!("{line}coupled = [{{ trains = ['a', 'b'], between = ['Ash', 'Beech'] }}]");
    assert_eq!(found(&journeys, &[("rules.toml", line)]), "line-full overtaking track-occupied track-occupied");
    let messages = &report(&journeys, &[("rules.toml", &coupled)])["messages"];
    assert_eq!((messages.as_array().unwrap().len(), messages[0]["station"].as_str()), (1, Some("Cherry")));
}

#[test]
fn a_transfer_reaches_into_the_next_service_day() {
    let journeys = ["a A 23:50; Bn 24:14", "b Bn 0:20; C 0:40"];
    let header = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time";
    let [kept, broken] = [360, 361].map(|seconds| format!("{header}\nBn,Bn,a,b,2,{seconds}\n"));
    let only_tomorrow = ("trips.txt", "route_id,service_id,trip_id\nr,daily,a\nr,wed,b\n");
    assert_eq!(found(&journeys, &[("transfers.txt", &kept)]), "");
    for others in [&[("transfers.txt", &*broken)][..], &[("transfers.txt", &broken), only_tomorrow]] {
        let text = report(&journeys, others)["messages"][0]["text"].to_string();
        assert!(text.contains("b of the next day leaves 6 min after a arrives"), "{text}");
    }
}

#[test]
fn the_late_trains_of_the_day_before_count() {
    let journeys = ["night A 23:50; B1 24:10 24:20", "early A 0:05; B1 0:15"];
    let report = report(&journeys, &[]);
    assert_eq!(
        report["messages"][0]["text"],
        "early needs track 1, which night of the day before holds from 00:10 to 00:20."
    );
    assert_eq!(report["read"]["trips"], 2);
    assert_eq!(found(&journeys, &[("calendar.txt", &CALENDAR.replace("20260302", "20260303"))]), "");
}

#[test]
fn a_passing_train_conflicts_only_if_it_does_whenever_it_passes() {
    let single = "line = [{ between = ['Ash', 'Beech'], single_track = true }, { between = ['Beech', 'Cherry'], single_track = true }]";
    let with = |other| report(&["local A 8:00; Bn 8:10; C 8:20", other], &[("rules.toml", single)]);
    assert_eq!(rules_of(&with("express C 8:02; A 8:18")["messages"]), ["head-on"]);
    assert_eq!(rules_of(&with("express A 8:02; C 8:18")["messages"]), ["overtaking"]);
    assert!(rules_of(&with("express C 8:21; A 8:38")["messages"]).is_empty());

    let crossing = with("other C 8:00; Bs 8:10; A 8:20");
    assert!(rules_of(&crossing["messages"]).is_empty() && crossing["notes"].to_string().contains("at a loop"));
    let waiting = report(&["local A 8:00; Bn 8:08 8:12; C 8:20", "express C 8:02; A 8:18"], &[("rules.toml", single)]);
    assert!(rules_of(&waiting["messages"]).is_empty() && rules_of(&waiting["not_checked"]).contains(&"head-on"));
}

#[test]
fn separation_can_be_limited_to_one_direction_or_to_stations() {
    let journeys = ["up A 8:00; Bn 8:10; C 8:20", "down C 8:00; Bs 8:10; A 8:20", "express A 8:05; C 8:21"];
    for (limit, stations) in
        [("", "Beech Cherry"), ("same_direction = true", "Cherry"), ("stations = ['Beech']", "Beech")]
    {
        let report = report(&journeys, &[("rules.toml", &format!("[separation]\narrivals = '2m'\n{limit}"))]);
        let found: Vec<_> =
            report["messages"].as_array().unwrap().iter().map(|m| m["station"].as_str().unwrap()).collect();
        assert_eq!(found.join(" "), stations);
    }
}

#[test]
fn a_faulty_row_is_a_note_unless_a_selected_trip_uses_it() {
    let journeys = ["a A 8:00; B1 8:10"];
    for (file, rows, words) in [
        ("stops.txt", "+X,Far,1,1,9,,\n", "stops.txt, row 11: location_type"),
        ("stops.txt", "+X,Far,1,1,0,gone,\n", "no stop \\\"gone\\\""),
        ("stops.txt", "+X,Far, away,1,1,0,,1\n", "8 cells"),
        ("routes.txt", "+other,tram\n", "routes.txt, row 3: route_type"),
        ("trips.txt", "+gone,daily,b\n", "trips.txt, row 3: route_id"),
        ("calendar.txt", "+unused,1,1,1,1,1,1,1,2026-03-02,20260308\n", "calendar.txt, row 4: start_date"),
        ("stop_times.txt", "+gone,A,1,8:00:00,8:00:00,1\n", "stop_times.txt, row 4: trip_id"),
        ("stop_times.txt", "+a,A,0,8:00:00,8:00:00,1\n", "repeat another"),
        (
            "frequencies.txt",
            "trip_id,start_time,end_time,headway_secs\ngone,8:00:00,9:00:00,60\n",
            "frequencies.txt, row 2",
        ),
        ("transfers.txt", "from_stop_id,to_stop_id\nA,B1\n", "service day"),
    ] {
        let done = run_on(&journeys, &[(file, rows)], "--format json");
        assert!(done.status == 0 && done.json()["notes"].to_string().contains(words), "{rows}: {}", done.out);
    }
    let calls_at_x = ["a A 8:00; X 8:10"];
    run_on(&calls_at_x, &[("stops.txt", "+X,Far,1,1,9,,\n")], "")
        .is_refused_with(&["stops.txt, row 11", "location_type: \"9\""]);
    run_on(&calls_at_x, &[("stops.txt", "+X,Gate,1,1,2,B,\n")], "").is_refused_with(&["row 11", "is an entrance"]);
    assert!(run_on(&calls_at_x, &[("stops.txt", "+X,Front,1,1,4,B1,\n")], "").out.contains("At a boarding area"));
}

#[test]
fn of_two_feeds_in_a_zip_the_upper_is_read() {
    let upper = files(&["a A 8:00; B1 8:10"], &[]);
    let lower = files(&["a A 8:00; B1 8:10", "b A 9:00; B1 9:10"], &[]);
    let names: Vec<String> = lower.iter().map(|(name, _)| format!("old/{name}")).collect();
    let mut entries: Vec<(&str, &str)> = names.iter().zip(&lower).map(|(name, file)| (&**name, &*file.1)).collect();
    entries.extend(upper.iter().map(|(name, text)| (*name, &**text)));
    let folder = folder_with(&[]);
    write_zip(&folder.path().join("f.zip"), &entries);
    assert_eq!(run_in(folder.path(), "timetable f.zip --format json").json()["read"]["trips"], 1);
}

#[test]
fn conflicts_past_the_limit_are_counted_and_repeats_are_grouped() {
    // Each of 400 trains is on the track together with every other.
    let dense = ("frequencies.txt", "trip_id,start_time,end_time,headway_secs,exact_times\na,8:00:00,8:06:40,1,1\n");
    let journeys = ["a A 0:00; B1 0:10 0:20"];
    let report = report(&journeys, &[dense]);
    assert_eq!(report["messages"].as_array().unwrap().len(), 50_000);
    assert_eq!(
        report["omitted"],
        serde_json::json!([{"rule": "track-occupied", "count": 400 * 399 / 2 - 50_000, "is_exact": true}])
    );
    let text = run_on(&journeys, &[dense], "").out;
    assert!(text.contains("Found 79,800 conflicts") && text.contains("49,999") && text.lines().count() < 30, "{text}");
}

const TIMES_HEADER: &str = "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n";

#[test]
fn a_feed_without_calls_gets_no_clean_bill() {
    let rules = "[separation]\narrivals = \"2m\"\ndepartures = \"2m\"\n";
    let done = run_on(&["a A 8:00; C 8:10"], &[("stop_times.txt", TIMES_HEADER), ("rules.toml", rules)], "");
    assert!(done.out.contains("Little could be checked"), "{}", done.out);
}

#[test]
fn a_whole_number_may_have_a_point_and_zeros() {
    let times = |second| format!("{TIMES_HEADER}a,C,{second},8:10:00,8:10:00\na,A,1.0,8:00:00,8:00:00\n");
    let status = |second| run_on(&["a A 8:00; C 8:10"], &[("stop_times.txt", &times(second))], "").status;
    assert_eq!(status("2.00"), 0);
    assert_eq!(status("2.5"), 2);
}
