//! The driver and what surrounds it: options, pilot, plan, limits and solutions.
