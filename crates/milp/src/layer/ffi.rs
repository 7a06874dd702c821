//! The calls that the `highs` crate does not wrap: callbacks, a partial start, names and files.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use highs_sys as sys;

use super::export::failed;
use super::worker::News;
use super::{Model, Point};
use crate::Error;

/// What the callback reads and writes while HiGHS runs.
pub(super) struct Listener<'a> {
    pub(super) must_stop: &'a AtomicBool,
    pub(super) news: &'a Sender<News>,
    pub(super) bound: f64,
}

unsafe extern "C" fn on_event(
    event: c_int,
    _: *const c_char,
    out: *const sys::HighsCallbackDataOut,
    back: *mut sys::HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: `listener` is the one that `run` lent for the whole solve, and HiGHS calls from that one thread. Its own
    // two structs are valid during the call, or null.
    let (listener, out, back) = unsafe { (&mut *listener.cast::<Listener<'_>>(), out.as_ref(), back.as_mut()) };
    let Some(out) = out else { return };
    // A send fails only when the caller has given up waiting, and then nobody needs the news.
    if event == sys::kHighsCallbackMipImprovingSolution {
        if !out.mip_solution.is_null() {
            // SAFETY: HiGHS gives the length of the array with it.
            let values = unsafe { std::slice::from_raw_parts(out.mip_solution, out.mip_solution_size as usize) };
            listener.news.send(News::Plan(values.to_vec())).ok();
        }
        return;
    }
    if event == sys::kHighsCallbackMipInterrupt && out.mip_dual_bound > listener.bound {
        listener.bound = out.mip_dual_bound;
        listener.news.send(News::Bound(out.mip_dual_bound)).ok();
    }
    if let Some(back) = back {
        back.user_interrupt = listener.must_stop.load(Ordering::Relaxed).into();
    }
}

/// Solves, with the listener hearing of progress and able to stop it.
pub(super) fn run(
    mut highs: highs::Model,
    listener: &mut Listener<'_>,
) -> Result<highs::SolvedModel, highs::HighsStatus> {
    let events = [
        sys::kHighsCallbackSimplexInterrupt,
        sys::kHighsCallbackIpmInterrupt,
        sys::kHighsCallbackMipInterrupt,
        sys::kHighsCallbackMipImprovingSolution,
    ];
    // SAFETY: the model is alive, and callbacks fire only inside `try_solve`, while `listener` is borrowed.
    unsafe {
        sys::Highs_setCallback(highs.as_mut_ptr(), Some(on_event), std::ptr::from_mut(listener).cast());
        for event in events {
            sys::Highs_startCallback(highs.as_mut_ptr(), event);
        }
    }
    highs.try_solve()
}

/// Gives the whole variables of the model's start. HiGHS ignores a start that it cannot complete.
pub(super) fn set_start(highs: &mut highs::Model, model: &Model) {
    let Some(ones) = &model.start else { return };
    let Point(all) = Point::of_ones(model.columns.len(), ones);
    let whole = (0..all.len()).filter(|&index| model.columns[index].is_integer);
    let (indices, values): (Vec<sys::HighsInt>, Vec<f64>) =
        whole.map(|index| (index as sys::HighsInt, all[index])).unzip();
    // SAFETY: both arrays have the length that is passed, and every index is a column.
    unsafe {
        sys::Highs_setSparseSolution(
            highs.as_mut_ptr(),
            indices.len() as sys::HighsInt,
            indices.as_ptr(),
            values.as_ptr(),
        )
    };
}

/// Writes a model under the names of its columns and rows.
pub(super) fn write(
    mut highs: highs::Model,
    [columns, rows]: [Vec<String>; 2],
    offset: f64,
    path: &Path,
) -> Result<(), Error> {
    let text = |text: String| CString::new(text).map_err(failed);
    // SAFETY: the model is alive, HiGHS checks the indices, and each string outlives the call that copies it.
    let status = unsafe {
        for (name, index) in columns.into_iter().zip(0..) {
            sys::Highs_passColName(highs.as_mut_ptr(), index, text(name)?.as_ptr());
        }
        for (name, index) in rows.into_iter().zip(0..) {
            sys::Highs_passRowName(highs.as_mut_ptr(), index, text(name)?.as_ptr());
        }
        sys::Highs_changeObjectiveOffset(highs.as_mut_ptr(), offset);
        sys::Highs_writeModel(highs.as_mut_ptr(), text(path.to_string_lossy().into_owned())?.as_ptr())
    };
    if status == sys::STATUS_ERROR { Err(failed("HiGHS reported an error")) } else { Ok(()) }
}

/// The optimum of a model file, as HiGHS reads it afresh.
#[cfg(test)]
pub(super) fn solve_file(path: &Path) -> f64 {
    let mut highs = Model::default().load(|_| 0.0, std::iter::empty()).unwrap();
    let path = CString::new(path.to_str().unwrap()).unwrap();
    // SAFETY: the model is alive and the string outlives the call.
    assert_eq!(unsafe { sys::Highs_readModel(highs.as_mut_ptr(), path.as_ptr()) }, sys::STATUS_OK);
    highs.solve().objective_value()
}
