/* libpivp: solves y' = p(y) to any time and any accuracy, and proves the error.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from src/ffi by `make header`; do not edit.
 *
 * Statuses. Zero: done. Positive: stopped for a reason that is no mistake of the caller's.
 * Negative: an error. Judge a status that you do not know by its sign. Any status but PIVP_OK and
 * PIVP_EVENT sets pivp_last_error().
 *
 * Pointers. Each is NULL or valid: a handle from this library that has not been freed, a
 * NUL-terminated UTF-8 string, or an array of the stated length. NULL where a value is needed is
 * PIVP_INVALID_ARGUMENT; accessors answer NULL (or 0) to a NULL handle or a bad index. (NULL, 0) is
 * an empty array. Arguments are not kept after the call.
 *
 * Handles. *out is always written: a handle or NULL. A call that fails changes nothing else.
 * Handles own their data, and _free(NULL) does nothing. A const pointer that the library returns is
 * borrowed from the handle that it came from, and lives until that is changed or freed. Threads may
 * share any handle that none is changing.
 *
 * Numbers. They go in as strings and are read exactly: "8/3", "-15.8", "1e-30", "0x1.8p3",
 * "2^-100", "20*pi". "0.1" is one tenth. An initial value, a time or a parameter may be uncertain:
 * "1.5 +/- 1e-9", "[1.5 +/- 1e-9]", "[1.4, 1.6]". The result then encloses every solution.
 *
 * The host. The library never prints, exits or unwinds into it, and installs no signal handler. It
 * gives the same answer under any locale and floating-point environment, and leaves both as it
 * found them. pthread_cancel is disabled within a call and its callbacks, and acts after the call. */

#ifndef PIVP_H
#define PIVP_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header; pivp_version() gives that of the loaded library. */
#define PIVP_VERSION_MAJOR 0
#define PIVP_VERSION_MINOR 1
#define PIVP_VERSION_PATCH 0
#define PIVP_VERSION_STRING "0.1.0"

/**
 * The default method, which measures the error that it makes.
 */
#define PIVP_METHOD_AUTO 0

/**
 * SolvePIVPEx of Pouly and Graça's paper, which bounds the error beforehand, and is far slower.
 */
#define PIVP_METHOD_POULY_GRACA 1

/**
 * A midpoint and a radius that enclose a true value. It is borrowed from a solution, and is not
 * freed by itself. Threads may share it.
 */
typedef struct pivp_ball pivp_ball;

/**
 * Limits, the method, what a solve is to find, and a progress callback. Threads may share it
 * while none is changing it.
 */
typedef struct pivp_options pivp_options;

/**
 * A time and the proved state at it. It never changes, so threads may share it, and it outlives its
 * system and options.
 */
typedef struct pivp_solution pivp_solution;

/**
 * A system y' = p(y). Threads may share it while none is changing it.
 */
typedef struct pivp_system pivp_system;

/**
 * Zero: done. Positive: stopped early. Negative: an error.
 */
typedef int32_t pivp_status;

/**
 * Told the time reached and the share of the way that is done, from 0 to 1; on a retry both go
 * back. A result other than 0 cancels the solve. It must not unwind or longjmp, nor change or free
 * a handle that the solve is using.
 */
typedef int32_t (*pivp_progress_fn)(void *user, double t, double fraction_done);

/**
 * Done: each component of the exact solution lies within its radius, which is at most eps.
 */
#define PIVP_OK 0

/**
 * The hint given to the paper's algorithm was too small. There is no solution to read.
 */
#define PIVP_HINT_TOO_SMALL 1

/**
 * The progress callback asked to stop. The solution is the last proved time and state.
 */
#define PIVP_CANCELLED 2

/**
 * The time limit was reached. The solution is the last proved time and state.
 */
#define PIVP_TIME_LIMIT 3

/**
 * The step limit was reached. The solution is the last proved time and state.
 */
#define PIVP_STEP_LIMIT 4

/**
 * Going on would pass the memory limit. The solution is the last proved time and state.
 */
#define PIVP_MEMORY_LIMIT 5

/**
 * A step was below min_step, as just before a blow-up or the edge of a domain. The message tells
 * which seems so.
 */
#define PIVP_STEP_TOO_SMALL 6

/**
 * Uncertain inputs kept the result from being narrowed to eps.
 */
#define PIVP_TOO_WIDE 7

/**
 * A success: the run ended at the event that was to stop it.
 */
#define PIVP_EVENT 8

/**
 * A sign could not be settled with the stated amount of extra precision.
 */
#define PIVP_UNDECIDED 9

/**
 * An argument makes no sense, such as NULL, a wrong dimension or a negative eps.
 */
#define PIVP_INVALID_ARGUMENT -1

/**
 * Text does not follow the grammar. The message gives the place and what was expected.
 */
#define PIVP_PARSE_ERROR -2

/**
 * A size is beyond one of the library's fixed limits, which the message names.
 */
#define PIVP_TOO_LARGE -3

/**
 * A file could not be read.
 */
#define PIVP_IO_ERROR -4

/**
 * A bug in the library was caught.
 */
#define PIVP_INTERNAL_ERROR -5

/**
 * A function that is not analytic, or options or inputs that the chosen method does not take.
 */
#define PIVP_UNSUPPORTED -6

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the loaded library, as "major.minor.patch". The string is static.
 */
const char *pivp_version(void);

/**
 * The name of a status, such as "PIVP_OK", or else "unknown status". The string is static.
 */
const char *pivp_status_name(pivp_status status);

/**
 * The cause of this thread's last status other than PIVP_OK and PIVP_EVENT, and its cure if there
 * is one. Never NULL: "" before the first. The string lives until this thread's next such status,
 * also in atexit handlers and the thread's destructors.
 */
const char *pivp_last_error(void);

/**
 * Makes the system y' = 0 with `dim` variables, to be filled by pivp_system_add_term().
 */
pivp_status pivp_system_new(size_t dim, struct pivp_system **out);

/**
 * Adds coefficient * y[0]^exponents[0] * y[1]^exponents[1] * ... to the right-hand side of
 * `equation`, counted from 0. `dim` is the length of `exponents`, and must be the system's.
 */
pivp_status pivp_system_add_term(struct pivp_system *system,
                                 size_t equation,
                                 const char *coefficient,
                                 const uint32_t *exponents,
                                 size_t dim);

/**
 * Makes a system from text such as "k = 4; x' = v; v' = -k*x". Variables are numbered in the order
 * of their equations, and `t` is the time.
 */
pivp_status pivp_system_parse(const char *text, struct pivp_system **out);

/**
 * Makes a system from a file that holds text as for pivp_system_parse(). It may also be in
 * UTF-16 or UTF-32.
 */
pivp_status pivp_system_read(const char *path, struct pivp_system **out);

/**
 * Makes a copy of a system, which changes apart from it. Threads that set parameters each need their own.
 */
pivp_status pivp_system_clone(const struct pivp_system *system,
                              struct pivp_system **out);

/**
 * Gives a parameter of the text a new value. Parameters that were defined from it follow.
 */
pivp_status pivp_system_set_parameter(struct pivp_system *system,
                                      const char *name,
                                      const char *value);

/**
 * The number of variables.
 */
size_t pivp_system_dim(const struct pivp_system *system);

/**
 * The name of a variable, counted from 0.
 */
const char *pivp_system_variable(const struct pivp_system *system, size_t index);

/**
 * Text that parses back to the same system.
 */
const char *pivp_system_text(const struct pivp_system *system);

/**
 * Frees a system. Its solutions live on.
 */
void pivp_system_free(struct pivp_system *system);

/**
 * Makes the default options: 2 GiB of memory, one thread, min_step 2^-256 and no other limit. Limits
 * count over all the retries of a solve.
 */
pivp_status pivp_options_new(struct pivp_options **out);

/**
 * Stops a solve with PIVP_TIME_LIMIT after so many seconds of wall-clock time. 0 is no limit.
 */
pivp_status pivp_options_set_time_limit(struct pivp_options *options, double seconds);

/**
 * Stops a solve with PIVP_STEP_LIMIT after so many steps. 0 is no limit.
 */
pivp_status pivp_options_set_step_limit(struct pivp_options *options, uint64_t steps);

/**
 * Stops a solve with PIVP_MEMORY_LIMIT rather than take more memory than this. 0 is no limit.
 */
pivp_status pivp_options_set_memory_limit(struct pivp_options *options, uint64_t bytes);

/**
 * Stops a solve with PIVP_STEP_TOO_SMALL once a step is less than this share of the time gone since
 * t0. "0" is no limit.
 */
pivp_status pivp_options_set_min_step(struct pivp_options *options, const char *share);

/**
 * Accepts a radius of eps + rtol*|y[i]| for each component. With a positive `rtol`, eps may be 0; a
 * component that then cannot be told from zero ends the solve with PIVP_UNDECIDED. The default is "0".
 */
pivp_status pivp_options_set_relative(struct pivp_options *options,
                                      const char *rtol);

/**
 * With uncertain inputs, PIVP_OK then means radius <= eps + rtol*|y[i]| + (1 + share)*(the radius of
 * pivp_solution_inner, or 0): the result is proved sharp. NULL, the default, leaves that term out.
 * The time and the state of each event are held to the same. It changes nothing for arrays of doubles,
 * or for the paper's method.
 */
pivp_status pivp_options_set_excess(struct pivp_options *options,
                                    const char *share);

/**
 * Lets a solve use up to so many threads, the caller's included, and at most one for each core. 0 asks
 * for one for each core; the default is 1. They help from some hundreds of digits on, and with the
 * pieces of a wide set. They change no digit, and end before the solve returns.
 */
pivp_status pivp_options_set_threads(struct pivp_options *options,
                                     uint32_t threads);

/**
 * Has `progress` called some ten times a second, also inside a long step, on the thread that called
 * the solve and in its floating-point environment. NULL removes it. `user` is only passed on.
 */
pivp_status pivp_options_set_progress(struct pivp_options *options,
                                      pivp_progress_fn progress,
                                      void *user);

/**
 * Has the messages of a solve number initial values and events from `base`, which is 0 (the default)
 * or 1, for a language that counts from 1. Indices in arguments and results still count from 0.
 */
pivp_status pivp_options_set_message_base(struct pivp_options *options,
                                          uint32_t base);

/**
 * Frees options.
 */
void pivp_options_free(struct pivp_options *options);

/**
 * Solves y' = p(y) from y(t0) = y0 to the time `t`, which may lie before `t0`. `dim` is the length
 * of `y0`, and must be the system's. `options` may be NULL.
 *
 * PIVP_OK proves that each component of y(t) lies in its ball, and that each radius is at most
 * `eps`. After an early stop *out holds the last proved time and state, perhaps wider than `eps`,
 * and must be freed too. After an error it is NULL.
 */
pivp_status pivp_solve_ex(const struct pivp_system *system,
                          const char *t0,
                          const char *const *y0,
                          size_t dim,
                          const char *t,
                          const char *eps,
                          const struct pivp_options *options,
                          struct pivp_solution **out);

/**
 * The number of components.
 */
size_t pivp_solution_dim(const struct pivp_solution *solution);

/**
 * The time of the state: the one asked for, that of an event, or after an early stop the last one proved.
 */
const struct pivp_ball *pivp_solution_time(const struct pivp_solution *solution);

/**
 * A component of the state, counted from 0.
 */
const struct pivp_ball *pivp_solution_value(const struct pivp_solution *solution, size_t index);

/**
 * A ball of which every number is the value of the component for some choice of the uncertain inputs.
 * NULL if no such ball is proved. An exact component is its own. Its decimal and its doubles are
 * rounded outwards, so only its exact midpoint and radius keep that promise to the last digit.
 */
const struct pivp_ball *pivp_solution_inner(const struct pivp_solution *solution,
                                            size_t index);

/**
 * The number of steps of the run that gave the answer, without earlier tries.
 */
uint64_t pivp_solution_steps(const struct pivp_solution *solution);

/**
 * 1 if the state is the one at `t`, or at the event that was to stop the run, however wide it is.
 * 0 if the run ended earlier.
 */
int32_t pivp_solution_arrived(const struct pivp_solution *solution);

/**
 * Frees a solution, with its balls and their strings.
 */
void pivp_solution_free(struct pivp_solution *solution);

/**
 * The exact midpoint, as "numerator/denominator".
 */
const char *pivp_ball_mid(const struct pivp_ball *ball);

/**
 * The exact radius, as "numerator/denominator".
 */
const char *pivp_ball_radius(const struct pivp_ball *ball);

/**
 * The ball in decimal, as "[mid +/- radius]". It still encloses, so rounding may widen it.
 */
const char *pivp_ball_decimal(const struct pivp_ball *ball);

/**
 * The ball in doubles. It still encloses, so rounding may widen it. Past DBL_MAX the status is
 * PIVP_TOO_LARGE, *mid is 0 and *radius is infinite.
 */
pivp_status pivp_ball_double(const struct pivp_ball *ball, double *mid, double *radius);

/**
 * With `on` other than 0, a solve keeps its path for pivp_solution_at. The memory limit counts it.
 */
pivp_status pivp_options_set_dense(struct pivp_options *options, int32_t on);

/**
 * The state at a time between t0 and the time of a solution that was solved with dense output on.
 *
 * PIVP_OK proves that it is within the eps of that solve. Where it is wider, as it may be after an
 * early stop, the status is positive and *out must be freed too. An interval of times, such as
 * "[1, 1.5]", gives the hull with its inner balls. With an excess, PIVP_OK proves the formula of that.
 */
pivp_status pivp_solution_at(const struct pivp_solution *solution,
                             const char *t,
                             struct pivp_solution **out);

/**
 * The values that an expression takes between two times of a solution with dense output, over all
 * uncertain inputs. It may use the system's variables, its definitions and t. The times come in either
 * order, and cannot be uncertain.
 *
 * *out has one component, with its inner ball, and its time is the ball from `from` to `to`. PIVP_OK
 * proves the formula of pivp_options_set_excess, with a share of 0 unless one was set. Otherwise a
 * positive status comes with a *out that must be freed too, and that encloses the range if it has arrived.
 */
pivp_status pivp_solution_range(const struct pivp_solution *solution,
                                const char *expression,
                                const char *from,
                                const char *to,
                                struct pivp_solution **out);

/**
 * About how many bytes a solution holds for its dense output and events, as the memory limit counts
 * them. A garbage collector cannot see these, so its host may want to know.
 */
size_t pivp_solution_path_bytes(const struct pivp_solution *solution);

/**
 * Has a solve find every change of sign of an expression in the system's variables, its definitions
 * and t. The solve reads the expression. `direction` is 1 for rising in t, -1 for falling and 0 for
 * either.
 *
 * The solve ends with PIVP_EVENT at occurrence number `stop_at`; 0 records them all and goes on. A
 * zero exactly at the start is no occurrence, nor is one that cannot be told from the start and is
 * proved to lie within the tolerance of t0, or its uncertainty. Any other such zero, a touch, a
 * contact at the end, and two events that cannot be ordered are PIVP_UNDECIDED. Expressions that are
 * rational multiples of each other have the same zeros, and need no order.
 */
pivp_status pivp_options_add_event(struct pivp_options *options,
                                   const char *expression,
                                   int32_t direction,
                                   uint64_t stop_at);

/**
 * The number of events up to the time of a solution, the one that stopped the solve included.
 */
size_t pivp_solution_event_count(const struct pivp_solution *solution);

/**
 * The time and state of an event, counted from 0 in the order that they happened. `which` may be
 * NULL, or gets the position of its expression among those added.
 */
pivp_status pivp_solution_event(const struct pivp_solution *solution,
                                size_t index,
                                size_t *which,
                                struct pivp_solution **out);

/**
 * With `on` other than 0, a solve encloses the derivative of the state by y0 too, within eps.
 */
pivp_status pivp_options_set_jacobian(struct pivp_options *options, int32_t on);

/**
 * The derivative of y[row] by y0[column], at a fixed time, also where an event set that time. NULL
 * unless it was asked for.
 */
const struct pivp_ball *pivp_solution_jacobian(const struct pivp_solution *solution,
                                               size_t row,
                                               size_t column);

/**
 * Solves to each of `times`, which lead away from t0 in order, and keeps no path. Doubles are taken
 * as the exact numbers they are. A time may be t0, or the same as the one before it.
 *
 * Component i at time k is mid[k*dim + i]. The truth is within radius[k*dim + i] of it, and that is
 * at most the tolerance plus one unit in the last place of mid. `done` gets the number of times
 * filled, whatever the status, and nothing is written past them. `options`, `radius` and `done` may
 * be NULL. `times`, `mid` and `radius` must not overlap.
 *
 * An event that stops the run gives PIVP_EVENT, with the times up to it. A value past DBL_MAX is
 * PIVP_TOO_LARGE. The Jacobian, an event that never stops the run, and the paper's method and
 * measures are PIVP_UNSUPPORTED.
 */
pivp_status pivp_solve_doubles(const struct pivp_system *system,
                               double t0,
                               const double *y0,
                               size_t dim,
                               const double *times,
                               size_t count,
                               double eps,
                               const struct pivp_options *options,
                               double *mid,
                               double *radius,
                               size_t *done);

/**
 * The same from a solution with dense output, at times in any order. Nothing is written if one of
 * them is not finite, or lies outside the run.
 *
 * Otherwise every time is filled, and every ball holds the truth. The status is positive if one is
 * wider than the tolerance plus one unit in the last place, as for pivp_solution_at. It is
 * PIVP_TOO_LARGE if one is past DBL_MAX; its mid is then 0, and its radius is infinite. So they
 * are, with PIVP_INVALID_ARGUMENT, where t0 is too uncertain for any bound.
 */
pivp_status pivp_solution_grid(const struct pivp_solution *solution,
                               const double *times,
                               size_t count,
                               double *mid,
                               double *radius);

/**
 * Chooses the method of pivp_solve_ex. Both keep the same promise.
 */
pivp_status pivp_options_set_method(struct pivp_options *options, int32_t method);

/**
 * If `on` is not 0, a solve by either method also encloses the paper's Len(t0, t) and Int(t0, t),
 * to 1 % or better.
 */
pivp_status pivp_options_set_measure_length(struct pivp_options *options, int32_t on);

/**
 * The paper's SolvePIVPVariable: pivp_solve_ex with one positive `hint` for Int(t0, t), whatever
 * the method in `options`.
 *
 * PIVP_HINT_TOO_SMALL is the paper's bottom, and leaves *out NULL. A hint of 6*Int or more never
 * gives it.
 */
pivp_status pivp_solve_variable(const struct pivp_system *system,
                                const char *t0,
                                const char *const *y0,
                                size_t dim,
                                const char *t,
                                const char *eps,
                                const char *hint,
                                const struct pivp_options *options,
                                struct pivp_solution **out);

/**
 * The paper's ComputeTaylor: encloses, within `eps`, the sum at `t` of the first `terms` terms of
 * the Taylor series through y(0) = y0.
 *
 * That sum is not the solution, and `t` may lie beyond the radius of convergence. After an early
 * stop *out holds y0, at time 0.
 */
pivp_status pivp_compute_taylor(const struct pivp_system *system,
                                const char *const *y0,
                                size_t dim,
                                uint64_t terms,
                                const char *t,
                                const char *eps,
                                const struct pivp_options *options,
                                struct pivp_solution **out);

/**
 * The hint I that the paper's method accepted, exactly. NULL for the default method and after an
 * early stop.
 */
const struct pivp_ball *pivp_solution_hint(const struct pivp_solution *solution);

/**
 * Len(t0, t), the integral of S * max(1, |y|)^k. S is the largest sum of the sizes of an expanded
 * equation's coefficients, k = max(2, degree), and |y| is the largest component, the time among
 * them if it is used. NULL unless it was asked for, and after an early stop.
 */
const struct pivp_ball *pivp_solution_length(const struct pivp_solution *solution);

/**
 * Int(t0, t), the integral of k * S * max(1, e + |y|)^(k-1), with e = min(eps, 1/(4k)). NULL where
 * pivp_solution_length is.
 */
const struct pivp_ball *pivp_solution_integral(const struct pivp_solution *solution);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PIVP_H */
