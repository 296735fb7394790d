//! Exact rationals, balls and upward magnitudes; reading and printing them.
