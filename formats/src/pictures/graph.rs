//! Nets as graphs: stops with their connections, or connectors with the paths of units.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use maud::{Markup, html};
use railcheck_model::tram::Net;
use railcheck_text::svg::{PALETTE, canvas, round, short};
use serde_json::Value;

const MAX_NODES: usize = 120;
const COLUMN: f64 = 170.0;
const ROW: f64 = 76.0;

struct Edge {
    ends: [String; 2],
    label: String,
    is_one_way: bool,
    colour: usize,
}

/// Each node in the column of its distance from an end of its component, and the components below each other.
fn place(nodes: &BTreeSet<String>, edges: &[&Edge]) -> BTreeMap<String, (f64, f64)> {
    let neighbours = |node: &String| {
        let others = edges
            .iter()
            .filter_map(|edge| edge.ends.iter().position(|end| end == node).map(|own| edge.ends[1 - own].clone()));
        others.collect::<BTreeSet<_>>()
    };
    let mut places = BTreeMap::new();
    let mut top = 0;
    while let Some(start) =
        nodes.iter().filter(|node| !places.contains_key(*node)).min_by_key(|node| neighbours(node).len())
    {
        let mut open = VecDeque::from([(start.clone(), 0)]);
        let mut heights = BTreeMap::<u32, u32>::new();
        while let Some((node, column)) = open.pop_front() {
            if let Entry::Vacant(vacant) = places.entry(node.clone()) {
                let row = heights.entry(column).or_default();
                open.extend(neighbours(&node).into_iter().map(|next| (next, column + 1)));
                vacant.insert((70.0 + COLUMN * f64::from(column), 50.0 + ROW * f64::from(top + *row)));
                *row += 1;
            }
        }
        top += heights.values().max().unwrap_or(&1);
    }
    places
}

fn draw(title: &str, captions: &BTreeMap<String, String>, edges: &[Edge]) -> Markup {
    let nodes: BTreeSet<String> =
        captions.keys().chain(edges.iter().flat_map(|edge| &edge.ends)).take(MAX_NODES).cloned().collect();
    let edges: Vec<&Edge> = edges.iter().filter(|edge| edge.ends.iter().all(|end| nodes.contains(end))).collect();
    let places = place(&nodes, &edges);
    let (width, height) = places.values().fold((0.0_f64, 0.0_f64), |(w, h), (x, y)| (w.max(*x), h.max(*y)));
    let content = html! {
        @for (index, edge) in edges.iter().enumerate() {
            @let [(x1, y1), (x2, y2)] = [0, 1].map(|end| places[&edge.ends[end]]);
            @let twins = edges[..index].iter().filter(|other| other.ends.iter().all(|end| edge.ends.contains(end))).count() as f64;
            @let bend = if x1 == x2 { (70.0 + 50.0 * twins, if y1 == y2 { -50.0 } else { 0.0 }) } else { (0.0, 44.0 * twins) };
            @let (x, y) = (round((x1 + x2 + bend.0) / 2.0), round((y1 + y2 + bend.1) / 2.0));
            @let colour = PALETTE[edge.colour % PALETTE.len()];
            path d={ "M" (x1) " " (y1) "Q" (x + bend.0 / 2.0) " " (y + bend.1 / 2.0) " " (x2) " " (y2) } fill="none" stroke=(colour) stroke-width="2" {}
            @if edge.is_one_way {
                path d="M-5 -5L6 0L-5 5Z" fill=(colour) transform={ "translate(" (x) " " (y) ") rotate(" (round((y2 - y1).atan2(x2 - x1).to_degrees())) ")" } {}
            }
            text x=(x) y=(y - 9.0) text-anchor="middle" font-size="11" fill=(colour) stroke="#fff" stroke-width="3" paint-order="stroke" { (short(&edge.label)) }
        }
        @for (node, (x, y)) in &places {
            circle cx=(x) cy=(y) r="6" fill="#fff" stroke="#222" stroke-width="2" {}
            text x=(x) y=(y + 22.0) text-anchor="middle" { (short(captions.get(node).unwrap_or(node))) }
        }
    };
    canvas(title, width + 130.0, height + 50.0, content)
}

pub fn of_stops(net: &Net) -> Markup {
    let captions = net
        .stops
        .iter()
        .map(|stop| (stop.stop_id.to_string(), format!("{} (holds {})", stop.stop_id, stop.stop_capacity)));
    let edges = net.connections.iter().filter_map(|connection| {
        let ends = [connection.stops.first()?, connection.stops.last()?].map(|stop| stop.stop_id.to_string());
        let label =
            format!("cap {}, drive {}, headway {}", connection.capacity, connection.driving_time, connection.headway);
        Some(Edge { ends, label, is_one_way: false, colour: 0 })
    });
    draw("A tram net", &captions.collect(), &edges.collect::<Vec<_>>())
}

/// Takes the sorts of the domain model, or the constants of the rescheduling report. Both give each unit's states.
pub fn of_units(json: &Value) -> Option<Markup> {
    let items = |json: &'_ Value| json.as_array().cloned().unwrap_or_default();
    let mut edges = Vec::new();
    for (colour, entry) in items(json.get("U").or(json.get("UΩ"))?).iter().enumerate() {
        let unit = entry[0].as_str()?;
        let states = entry[1].get("Ω").unwrap_or(&entry[1]);
        let path = |path: Value| Some([path[0].as_str()?.to_owned(), path[1].as_str()?.to_owned()]);
        let paths: BTreeSet<[String; 2]> = items(states).iter().flat_map(items).filter_map(path).collect();
        let holders = ["L", "S"].into_iter().flat_map(|sort| items(&json[sort]));
        let holders = holders.filter(|part| items(part[1].get("Us").unwrap_or(&part[1])).iter().any(|own| own == unit));
        let holders: Vec<_> = holders.filter_map(|part| part[0].as_str().map(str::to_owned)).collect();
        let label = if holders.is_empty() { unit.to_owned() } else { format!("{unit} in {}", holders.join(", ")) };
        for [from, to] in &paths {
            let is_one_way = !paths.contains(&[to.clone(), from.clone()]);
            edges.extend((is_one_way || from <= to).then(|| Edge {
                ends: [from.clone(), to.clone()],
                label: label.clone(),
                is_one_way,
                colour,
            }));
        }
    }
    (!edges.is_empty()).then(|| draw("Units between their connectors", &BTreeMap::new(), &edges))
}
