//! Draws graphs as SVG, without Graphviz.

use std::collections::BTreeMap;

use etc_compiler::internal::{Graph, Link};
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation::TopToBottom;
use layout::core::color::Color;
use layout::core::format::RenderBackend;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

/// Past this, the layout takes long and nobody can read it.
const MOST_LINKS: usize = 400;

const FONT_SIZE: usize = 14;
const LINE_LENGTH: usize = 44;

pub fn draw(graphs: &[Graph]) -> Result<String, String> {
    let links: usize = graphs.iter().flat_map(|graph| &graph.states).map(|state| state.1.len()).sum();
    if links > MOST_LINKS {
        return Err(format!("error: {links} edges pass the limit of {MOST_LINKS} for SVG; use --format text or dot"));
    }
    let mut picture = VisualGraph::new(TopToBottom);
    graphs.iter().for_each(|graph| add(&mut picture, graph));
    let mut writer = SVGWriter::new();
    picture.do_it(false, false, false, &mut writer);
    // The writer does not count the width of an arrow's label towards that of the picture.
    let right = picture.iter_nodes().map(|node| picture.pos(node).right(false)).fold(0.0, f64::max);
    writer.draw_text(Point::new(right, 0.0), "", &arrow("").look);
    let style = "<style>\nsvg { background: white; }\ntext, tspan { font-family: monospace; white-space: pre; }\n";
    Ok(writer.finalize().replacen("<style>\n", style, 1))
}

/// A state's loops are written in its box, and links between the same two states share an arrow.
fn add(picture: &mut VisualGraph, graph: &Graph) {
    let mut states = Vec::new();
    for (index, (name, links)) in graph.states.iter().enumerate() {
        let loops = links.iter().filter(|link| link.target == Some(index)).map(|link| format!("\n↻ {}", label(link)));
        states.push(picture.add_node(node(&(name.clone() + &loops.collect::<String>()), 0xE8F0_FEFF)));
    }
    let title = picture.add_node(node(&graph.title, 0xFFFF_FFFF));
    picture.add_edge(arrow(""), title, states[0]);
    let result = graph.has_results().then(|| picture.add_node(node("result", 0xD7F2_DCFF)));
    for (index, (_, links)) in graph.states.iter().enumerate() {
        let mut labels: BTreeMap<Option<usize>, Vec<String>> = BTreeMap::new();
        for link in links.iter().filter(|link| link.target != Some(index)) {
            labels.entry(link.target).or_default().push(label(link));
        }
        for (target, labels) in labels {
            if let Some(target) = target.map(|target| states[target]).or(result) {
                picture.add_edge(arrow(&labels.join("\n")), states[index], target);
            }
        }
    }
}

/// A link's label, broken after a statement where it is long.
fn label(link: &Link) -> String {
    let (mut text, mut length) = (String::new(), 0);
    for part in link.label().split_inclusive("; ") {
        if length > 0 && length + part.chars().count() > LINE_LENGTH {
            text.push('\n');
            length = 0;
        }
        text.push_str(part);
        length += part.chars().count();
    }
    text
}

fn node(text: &str, fill: u32) -> Element {
    let width = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let size = Point::new(0.62 * width as f64 + 1.5, text.lines().count() as f64 + 1.5).scale(FONT_SIZE as f64);
    let look = StyleAttr::new(Color::new(0x3333_33FF), 1, Some(Color::new(fill)), 8, FONT_SIZE);
    Element::create(ShapeKind::new_box(text), look, TopToBottom, size)
}

fn arrow(text: &str) -> Arrow {
    Arrow { look: StyleAttr::new(Color::new(0x9999_99FF), 1, None, 0, FONT_SIZE), ..Arrow::simple(text) }
}
