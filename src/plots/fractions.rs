//! The paper's Figure 1: the totally synchronizing fraction against `n`, for each `k`.

use super::{Canvas, Drawn, FONT};
use crate::series::{Series, Source};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::collections::{BTreeMap, BTreeSet};
use syncolor_engine::{Class, Summary, interval};

pub(super) const HEIGHT: u32 = 1000;

/// Okabe and Ito's colors, which the color-blind can tell apart, with grey for their yellow.
const COLORS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];
const LINE: u32 = 3;
const MARK: i32 = 7;
const LEGEND_ROW: i32 = 42;

pub(super) fn draw(canvas: &Canvas, sources: &BTreeMap<Source, Series>) -> Drawn {
    let all = || sources.values().flat_map(Series::values).flat_map(|sizes| sizes.values());
    let (first, last) =
        all().map(|s| s.job.n() as i32).fold((i32::MAX, 0), |(a, b), n| (a.min(n), b.max(n)));
    let lowest = all().map(|summary| bounds(summary)[0]).fold(0.9, f64::min);
    let degrees: BTreeSet<usize> =
        sources.values().flat_map(|series| series.keys().copied()).collect();
    let color = |k: usize| COLORS[degrees.range(..k).count() % COLORS.len()];

    let mut chart = ChartBuilder::on(canvas)
        .margin(30)
        .x_label_area_size(100)
        .y_label_area_size(130)
        .build_cartesian_2d(first - 1..last + 1, lowest - 0.02..1.005)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(228, 228, 228))
        .axis_style(BLACK.stroke_width(2))
        .label_style(FONT)
        .x_labels(17)
        .y_labels(11)
        .y_label_formatter(&|fraction| format!("{fraction:.2}"))
        .x_desc("vertices, n")
        .y_desc("totally synchronizing fraction")
        .draw()?;
    for (&source, series) in sources {
        for (&k, sizes) in series {
            let at = |summary: &Summary, y: f64| chart.backend_coord(&(summary.job.n() as i32, y));
            let points: Vec<_> =
                sizes.values().map(|summary| at(summary, fraction(summary))).collect();
            line(canvas, source, color(k), &points)?;
            for (summary, point) in sizes.values().zip(points) {
                mark(canvas, source, color(k), point)?;
                if source != Source::Census {
                    error_bar(canvas, color(k), bounds(summary).map(|bound| at(summary, bound)))?;
                }
            }
        }
    }

    let (right, bottom) = chart.backend_coord(&(last + 1, lowest - 0.02));
    let random = sources.keys().any(|&source| source != Source::Census);
    let rows = (sources.len() + degrees.len().div_ceil(4) + usize::from(random)) as i32;
    let (left, top) = (right - 640, bottom - 40 - rows * LEGEND_ROW);
    for style in [WHITE.filled(), BLACK.stroke_width(1)] {
        canvas.draw(&Rectangle::new([(left - 20, top), (right - 20, bottom - 20)], style))?;
    }
    let style = TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center));
    let row = |row: usize| top + 30 + row as i32 * LEGEND_ROW;
    for (i, &k) in degrees.iter().enumerate() {
        let (x, y) = (left + (i % 4) as i32 * 150, row(i / 4));
        canvas.draw(&Rectangle::new([(x, y - 9), (x + 30, y + 9)], color(k).filled()))?;
        canvas.draw_text(&format!("k = {k}"), &style, (x + 40, y))?;
    }
    for (y, &source) in (degrees.len().div_ceil(4)..).map(row).zip(sources.keys()) {
        line(canvas, source, BLACK, &[(left, y), (left + 70, y)])?;
        mark(canvas, source, BLACK, (left + 35, y))?;
        canvas.draw_text(source.name(), &style, (left + 90, y))?;
    }
    if random {
        let y = row(rows as usize - 1);
        error_bar(canvas, BLACK, [(left + 35, y - 12), (left + 35, y + 12)])?;
        canvas.draw_text("95% confidence interval", &style, (left + 90, y))?;
    }
    Ok(())
}

fn fraction(summary: &Summary) -> f64 {
    summary.totally_synchronizing() as f64 / summary.tally.digraphs() as f64
}

/// The 95% interval of an experiment's fraction. A census's is exact.
fn bounds(summary: &Summary) -> [f64; 2] {
    match summary.certificate() {
        Some(_) => [fraction(summary); 2],
        None => interval(summary.totally_synchronizing(), summary.tally.digraphs()),
    }
}

fn line(canvas: &Canvas, source: Source, color: RGBColor, points: &[(i32, i32)]) -> Drawn {
    let (points, style) = (points.to_vec(), color.stroke_width(LINE));
    match source {
        Source::Census => canvas.draw(&PathElement::new(points, style)),
        Source::Random(Class::Primitive) => {
            canvas.draw(&DashedPathElement::new(points, 12, 7, style))
        }
        Source::Random(_) => canvas.draw(&DashedPathElement::new(points, 3, 6, style)),
    }
}

fn mark(canvas: &Canvas, source: Source, color: RGBColor, (x, y): (i32, i32)) -> Drawn {
    let fill = if source == Source::Census { color } else { WHITE };
    for style in [fill.filled(), color.stroke_width(2)] {
        match source {
            Source::Census | Source::Random(Class::Primitive) => {
                canvas.draw(&Circle::new((x, y), MARK, style))?
            }
            Source::Random(_) => canvas.draw(&Rectangle::new(
                [(x - MARK + 1, y - MARK + 1), (x + MARK - 1, y + MARK - 1)],
                style,
            ))?,
        }
    }
    Ok(())
}

fn error_bar(canvas: &Canvas, color: RGBColor, ends: [(i32, i32); 2]) -> Drawn {
    let [low, high] = ends.map(|(x, y)| [(x - 4, y), (x + 4, y)]);
    [ends, low, high]
        .iter()
        .try_for_each(|path| canvas.draw(&PathElement::new(path.to_vec(), color.stroke_width(2))))
}
