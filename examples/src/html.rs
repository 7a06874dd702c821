//! A study as one HTML page.

use std::fmt::Write;

use crate::study::Block;
use crate::{Fallible, Study, Table, Verdict};

const STYLE: &str = include_str!("study.css");

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(crate) fn page(study: &Study) -> Fallible<String> {
    let title = escape(&study.title);
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n"
    );
    // A terminal's reader sees the end of the output first, and a page's reader the top.
    write_claims(&mut page, study)?;
    page.push_str("<h2>The run</h2>\n");
    for block in &study.blocks {
        match block {
            Block::Heading(text) => writeln!(page, "<h2>{}</h2>", escape(text))?,
            Block::Paragraph(text) => writeln!(page, "<p>{}</p>", escape(text))?,
            Block::Listing(text) => writeln!(page, "<pre>{}</pre>", escape(text))?,
            Block::Table(table) => write_table(&mut page, table)?,
            Block::Figure(caption, panels) => {
                writeln!(page, "<figure><figcaption>{}</figcaption><div class=\"panels\">", escape(caption))?;
                for panel in panels {
                    page.push_str(&panel.to_svg()?);
                }
                page.push_str("</div></figure>\n");
            }
        }
    }
    page.push_str("</html>\n");
    Ok(page)
}

fn write_claims(page: &mut String, study: &Study) -> Fallible {
    writeln!(page, "<h2>Verdicts</h2>\n<p>{}</p>\n<div class=\"scroll\"><table class=\"claims\">", study.tally())?;
    page.push_str("<tr><th></th><th>claim</th><th>paper</th><th>ours</th><th>verdict</th></tr>\n");
    for (claim, number) in study.claims.iter().zip(1..) {
        write!(page, "<tr><td>{number}</td>")?;
        for cell in [&claim.statement, &claim.paper, &claim.ours] {
            write!(page, "<td>{}</td>", escape(cell))?;
        }
        let class = match claim.verdict {
            Verdict::Holds => "holds",
            Verdict::DoesNotHold => "fails",
            Verdict::CannotTell => "open",
        };
        writeln!(page, "<td><b class=\"{class}\">{}</b><br>{}</td></tr>", claim.verdict, escape(&claim.reason))?;
    }
    page.push_str("</table></div>\n");
    Ok(())
}

fn write_table(page: &mut String, table: &Table) -> Fallible {
    writeln!(page, "<h3>{}</h3>\n<div class=\"scroll\"><table>", escape(&table.title))?;
    let rows = table.rows.iter().map(|row| ("td", row));
    for (tag, row) in [("th", &table.headings)].into_iter().chain(rows) {
        page.push_str("<tr>");
        for (column, cell) in row.iter().enumerate() {
            let class = if table.is_numeric(column) { " class=\"number\"" } else { "" };
            write!(page, "<{tag}{class}>{}</{tag}>", escape(cell).replace('\n', "<br>"))?;
        }
        page.push_str("</tr>\n");
    }
    writeln!(page, "</table></div>\n<p class=\"note\">{}</p>", escape(&table.note))?;
    Ok(())
}
