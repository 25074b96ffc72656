//! Scans through the beam table, by command, timer or trigger.

use super::{Capacity, Controller};
use crate::protocol::{Fault, Pace, Scan};
use crate::{Board, scpi};
use core::ops::DerefMut;

#[derive(Debug, Default)]
pub(super) struct Scanner {
    pub(super) scan: Option<Scan>,
    /// Why the last scan stopped by itself.
    pub(super) fault: Option<Fault>,
    /// Whether the last scan skipped a step.
    pub(super) has_missed: bool,
    position: u8,
    /// When a timed scan steps next, in microseconds; unknown until the first poll.
    due: Option<u64>,
}

impl Scanner {
    pub(super) fn stop(&mut self) {
        self.scan = None;
    }

    pub(super) fn is_timed(&self) -> bool {
        matches!(self.scan, Some(Scan { pace: Pace::Timer(_), .. }))
    }

    /// The periods that have ended since the last step.
    fn periods_due(&mut self, now_us: u64, period: u64) -> u32 {
        let due = *self.due.get_or_insert(now_us + period);
        let Some(delay) = now_us.checked_sub(due) else { return 0 };
        // A small delay is made up, so the scan does not drift. Lost periods are not.
        if delay < period {
            self.due = Some(due + period);
            return 1;
        }
        self.due = Some(now_us + period);
        u32::try_from(1 + delay / period).unwrap_or(u32::MAX)
    }
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    pub(super) fn scan(&mut self, scan: Option<Scan>) -> Result<(), Fault> {
        if let Some(Scan { first, last, pace }) = scan {
            Fault::OutOfRange.unless(first <= last && pace != Pace::Timer(0))?;
            (first..=last).try_for_each(|position| self.entry(position).map(drop))?;
            self.write_positions(first..=last)?;
            self.visit(first)?;
        }
        // The count starts with the first beam.
        self.board.take_triggers();
        self.scanner =
            Scanner { scan, position: scan.map_or(0, |scan| scan.first), ..Scanner::default() };
        Ok(())
    }

    /// Moves the scan on by this many positions.
    pub(super) fn step(&mut self, steps: u32) -> Result<(), Fault> {
        let Scan { first, last, .. } = self.scanner.scan.ok_or(Fault::NoScan)?;
        let length = u32::from(last - first) + 1;
        let next =
            first + ((u32::from(self.scanner.position - first) + steps % length) % length) as u8;
        self.visit(next)?;
        self.scanner.position = next;
        Ok(())
    }

    /// Takes the steps of a scan that are due. Unlike [`poll`](Self::poll) it does nothing else,
    /// so a board calls it while input is waiting, to keep a scan going through a stream of it.
    pub fn keep_pace(&mut self, now_us: u64) {
        self.pace_scan(now_us, false);
    }

    #[inline(never)]
    pub(super) fn pace_scan(&mut self, now_us: u64, triggered: bool) {
        let pace = self.scanner.scan.map(|scan| scan.pace);
        // Whatever makes the edges counts them too, so the scan keeps to that count.
        let (due, steps) = match pace {
            Some(Pace::Trigger) => {
                let edges = self.board.take_triggers().saturating_add(triggered.into());
                (edges, edges)
            }
            Some(Pace::Timer(period)) => (self.scanner.periods_due(now_us, period.into()), 1),
            Some(Pace::Command) | None => return,
        };
        if due == 0 {
            return;
        }
        if let Err(fault) = self.step(steps) {
            (self.scanner.scan, self.scanner.fault) = (None, Some(fault));
            self.registers.report(scpi::Error::Refused(fault));
            self.observe();
        }
        if due > 1 {
            self.missed_steps = self.missed_steps.saturating_add(due - 1);
            if !core::mem::replace(&mut self.scanner.has_missed, true) {
                self.observe();
                if pace == Some(Pace::Trigger) {
                    self.registers.report(scpi::Error::TriggerIgnored);
                }
            }
        }
    }

    /// Whether a scan waits for the timer or the trigger, so that the board should not sleep
    /// unless it knows that an interrupt will wake it: see [`is_busy`](Self::is_busy).
    pub fn is_scanning(&self) -> bool {
        self.scanner.scan.is_some_and(|scan| scan.pace != Pace::Command)
    }
}
