//! Tables as the sheets of an xlsx file.

use rust_xlsxwriter::{Color, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::table::{Table, fitted};
use crate::document::Node;

/// In letters.
const WIDTHS: std::ops::RangeInclusive<usize> = 7..=40;

/// The hidden sheets come first, where a program that reads the first sheet expects them.
pub(crate) fn workbook(hidden: &[Table], shown: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    for table in hidden {
        write(workbook.add_worksheet().set_hidden(true), table, false)?;
    }
    for (index, table) in shown.iter().enumerate() {
        let sheet = workbook.add_worksheet().set_active(index == 0).set_first_tab(index == 0);
        write(sheet, table, true)?;
        sheet.set_paper_size(9).set_print_fit_to_pages(1, 0);
        if !table.is_form && !table.rows.is_empty() {
            let last_row = u32::try_from(table.rows.len()).map_err(|_| XlsxError::RowColumnLimitError)?;
            sheet.autofilter(0, 0, last_row, table.headings.len() as u16 - 1)?.set_landscape().set_repeat_rows(0, 0)?;
        }
    }
    workbook.save_to_buffer()
}

fn decimals(number: f64) -> usize {
    number.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len().min(6))
}

fn grouped(decimals: usize) -> Format {
    Format::new().set_num_format(if decimals == 0 { "#,##0".to_owned() } else { format!("#,##0.{:0<decimals$}", "") })
}

fn write(sheet: &mut Worksheet, table: &Table, is_for_people: bool) -> Result<(), XlsxError> {
    sheet.set_name(table.name)?.set_freeze_panes(1, u16::from(is_for_people && !table.is_form))?;
    let heading_format =
        Format::new().set_bold().set_background_color(Color::RGB(0xE4_E9_EC)).set_align(FormatAlign::Top);
    for ((index, heading), column) in table.headings.iter().enumerate().zip(0..) {
        let cells = || table.rows.iter().map(|row| &row[index]);
        let is_ours = is_for_people && index < table.headings.len() - table.own;
        let most_decimals = cells().filter_map(Node::number).map(decimals).max().unwrap_or(0);
        let format = grouped(most_decimals);
        // The button of the filter covers the end of a heading.
        let mut width = heading.chars().count() + 4;
        sheet.write_string_with_format(0, column, heading, &heading_format)?;
        for (cell, row) in cells().zip(1..) {
            match *cell {
                Node::Text(ref text) => {
                    width = width.max(text.chars().count() + 2);
                    sheet.write_string(row, column, fitted(text))?;
                }
                Node::Float(number) if is_ours => {
                    width = width.max(format!("{number:.most_decimals$}").len() * 4 / 3 + 1);
                    let own = table.is_form.then(|| grouped(decimals(number)));
                    sheet.write_number_with_format(row, column, number, own.as_ref().unwrap_or(&format))?;
                }
                _ => {
                    if let Some(number) = cell.number() {
                        sheet.write_number(row, column, number)?;
                    }
                }
            }
        }
        // In a form, a sentence runs on over the empty cells beside it.
        let widest = if table.is_form && index == 1 { 16 } else { *WIDTHS.end() };
        sheet.set_column_width(column, width.clamp(*WIDTHS.start(), widest) as f64)?;
    }
    Ok(())
}
