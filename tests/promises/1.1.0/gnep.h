/* libgnep: compile a game written in the .gnep language, solve it, and learn whether the answer is an
 * equilibrium.
 *
 *     gnep_model *model = gnep_model_new();
 *     gnep_result *result = NULL;
 *     if (gnep_model_compile_file(model, "duopoly.gnep") || gnep_solve(model, NULL, &result))
 *       fputs(gnep_model_error(model), stderr);
 *     else if (gnep_result_status(result) == GNEP_EQUILIBRIUM)
 *       printf("%g\n", gnep_result_value(result, GNEP_VARIABLES, "q[1]"));
 *     gnep_result_free(result);
 *     gnep_model_free(model);
 *
 * - A gnep_error says that a call failed; a gnep_status says how a solve ended. A solve that finds no
 * equilibrium is a successful call.
 * - Handles are opaque. Every *_new returns NULL when memory is short, and every *_free takes NULL. Given
 * NULL, an accessor answers as for a bad index, and a result's status is GNEP_UNDEFINED.
 * - Strings are UTF-8. Those passed in are copied; those returned belong to the handle. Indices count from 0.
 * - One thread uses a model at a time; different models are independent. Options, results and layouts may be
 * read by many threads at once.
 * - The library never prints, exits or touches signals, and does not depend on the locale.
 * - Later releases only add: functions, and enumerators at the end of their enums. */
#ifndef GNEP_H
#define GNEP_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

#define GNEP_VERSION "1.1.0"

typedef struct gnep_model gnep_model;           /* a model's text, its params and its compiled game */
typedef struct gnep_diagnostic gnep_diagnostic; /* one error or warning */
typedef struct gnep_layout gnep_layout;         /* the names and sizes of a compiled game */
typedef struct gnep_options gnep_options;       /* how to solve */
typedef struct gnep_progress gnep_progress;     /* one iterate, as a callback sees it */
typedef struct gnep_result gnep_result;         /* a point and the verdict on it */

typedef enum {
  GNEP_OK,
  GNEP_ERROR_MODEL,     /* a fault in the model or its data */
  GNEP_ERROR_USAGE,     /* a bad argument, name or setting, or a call out of order */
  GNEP_ERROR_METHOD,    /* the method does not accept this game */
  GNEP_ERROR_MEMORY,    /* the handle is still valid, and the call may be tried again */
  GNEP_ERROR_WRITE,     /* an output's writer failed */
  GNEP_ERROR_INCOMPLETE /* a set or a param waits for its data: set it, and update */
} gnep_error;

/* The version of the library that is running. */
const char *gnep_version(void);
/* The candidate that a mistyped word probably meant, or NULL. */
const char *gnep_suggest(const char *word, const char *const *candidates, int count);

/* ---- Compiling ---- */

typedef enum {
  GNEP_VARIATIONAL, /* a shared constraint has one multiplier (the default) */
  GNEP_GENERAL      /* each player that it binds has their own */
} gnep_concept;

gnep_model *gnep_model_new(void);
void gnep_model_free(gnep_model *model);

/* Which files `import` and `read` may open: by default any. A folder confines them to what lies below it,
 * links resolved; NULL forbids all. The standard library, and files given by gnep_model_add_file, stay
 * available. */
gnep_error gnep_model_confine(gnep_model *model, const char *folder);
/* The encoding of those files that are not Unicode, as iconv names it: "SHIFT_JIS". With NULL, the default,
 * it is Windows-1252. */
gnep_error gnep_model_set_encoding(gnep_model *model, const char *name);
/* Supplies a table or an imported file from memory, under the name that the model writes in quotes. Supplying
 * it again replaces it at the next update. */
gnep_error gnep_model_add_file(gnep_model *model, const char *name, const char *bytes, size_t length);

gnep_error gnep_model_compile_file(gnep_model *model, const char *path);
/* `name` stands in diagnostics, and files are looked for beside it. */
gnep_error gnep_model_compile_string(gnep_model *model, const char *name, const char *text, size_t length);
/* Makes a new model's compile stop after reading the text, and leave the data to gnep_model_update. */
void gnep_model_defer(gnep_model *model);
/* Once the text is read: a param's number of subscripts, or the parts of a set's elements; -1 if the name is
 * neither. `is_set` may be NULL. */
int gnep_model_arity(const gnep_model *model, const char *name, int *is_set);
/* File 0 is the model's text, and the others are those that it has read from the disk. Returns the path; NULL
 * past the last. */
const char *gnep_model_file(const gnep_model *model, int index, const char **bytes, size_t *length);
/* Between gnep_model_defer and the compile: takes the bytes as read from this path, so that the same model
 * can be made where its files are not. */
gnep_error gnep_model_restore_file(gnep_model *model, const char *path, const char *bytes, size_t length);
/* An independent model with the same text, files and settings, for another thread. */
gnep_error gnep_model_clone(gnep_model *model, gnep_model **clone);

/* These may be called before compiling or after; afterwards they take effect at gnep_model_update. `name` is
 * a param ("cap": all its elements) or one element ("cost[2]"). */
gnep_error gnep_model_set_param(gnep_model *model, const char *name, double value);
/* As --set: the text is a number, or else a string (quotes around it are dropped). For a set or a whole
 * indexed param it may also be data: [1, 2, 3], {"a", "b"}, {"a": 1, "b": 2} or 1..5. */
gnep_error gnep_model_set_param_text(gnep_model *model, const char *name, const char *text);
/* Every element of an indexed param, in the order of its index set. */
gnep_error gnep_model_set_param_array(gnep_model *model, const char *name, const double *values, int count);
/* Data as a table, row by row. For a set, a row is an element. For a param, it is the subscripts and the
 * value of an element, and those left out stay as they are; or, in one column, each value in order. A cell
 * that is NaN stands for the next string in `words`, which has `length` bytes and a terminator after each. */
gnep_error gnep_model_set_data(gnep_model *model, const char *name, const double *cells, int rows,
                               int columns, const char *words, size_t length);
/* Back to what the model's text says. */
gnep_error gnep_model_reset_param(gnep_model *model, const char *name);
gnep_error gnep_model_set_concept(gnep_model *model, gnep_concept which);
gnep_concept gnep_model_concept(const gnep_model *model);

/* Applies what was set since the last compile or update; solving and evaluating call it for you. If only
 * numbers changed, the machine code and the analysis of the Jacobian are kept. If the game's shape changed,
 * it is rebuilt. After a failure the settings stay pending: correct or reset them. */
gnep_error gnep_model_update(gnep_model *model);

typedef enum {
  GNEP_STATISTIC_COMPILES, /* how often machine code was generated */
  GNEP_STATISTIC_ANALYSES, /* how often the Jacobian's structure was worked out */
  GNEP_STATISTIC_PATTERNS, /* the rest describe the game as it is now */
  GNEP_STATISTIC_TERMS,
  GNEP_STATISTIC_INTERMEDIATES,
  GNEP_STATISTIC_NONZEROS /* of the sparse matrix that stands for the Jacobian */
} gnep_statistic;
long gnep_model_statistic(const gnep_model *model, gnep_statistic which);

typedef enum { GNEP_EMIT_C, GNEP_EMIT_AST, GNEP_EMIT_KKT } gnep_emit;
/* The generated C, the syntax tree or the optimality conditions, valid until the next call on the model. */
gnep_error gnep_model_emit(gnep_model *model, gnep_emit what, const char **text);

/* ---- Diagnostics ----
 * Each call on a model that returns a gnep_error replaces them. A successful compile may leave warnings. */

typedef enum { GNEP_SEVERITY_ERROR, GNEP_SEVERITY_WARNING } gnep_severity;
typedef enum { GNEP_LINE, GNEP_COLUMN, GNEP_END_LINE, GNEP_END_COLUMN } gnep_position;

/* All of them as the command prints them; "" if there are none. */
const char *gnep_model_error(const gnep_model *model);
int gnep_model_diagnostic_count(const gnep_model *model);
const gnep_diagnostic *gnep_model_diagnostic(const gnep_model *model, int index);

gnep_severity gnep_diagnostic_severity(const gnep_diagnostic *diagnostic);
const char *gnep_diagnostic_message(const gnep_diagnostic *diagnostic);
const char *gnep_diagnostic_hint(const gnep_diagnostic *diagnostic); /* or "" */
const char *gnep_diagnostic_file(const gnep_diagnostic *diagnostic); /* or "" */
/* From 1, columns in characters, the end exclusive; 0 if there is no place. In a table: the cell's row and
 * column. */
int gnep_diagnostic_position(const gnep_diagnostic *diagnostic, gnep_position which);
/* With its place, the source line and a caret. */
const char *gnep_diagnostic_text(const gnep_diagnostic *diagnostic);

/* ---- What a game consists of ---- */

typedef enum {
  GNEP_PLAYERS,      /* firm[2]; a player's value is their objective, with the sign that they wrote */
  GNEP_VARIABLES,    /* q[2]; ordered by player, and then those that nobody chooses */
  GNEP_CONSTRAINTS,  /* firm[2].plant, capacity, and then the equations; the value is the slack, negative when
                        broken. That of an equation with perp is its F */
  GNEP_MULTIPLIERS,  /* one for each constraint; under GNEP_GENERAL, firm[2].capacity for a shared one. Then
                        firm[2].demand, for each equation that a player anticipates */
  GNEP_LOWER_BOUNDS, /* q[2].lower, indexed as the variables; the value is the bound's multiplier */
  GNEP_UPPER_BOUNDS, /* q[2].upper */
  GNEP_REPORTS,      /* each element that a `report` names */
  GNEP_PARAMS        /* each element of each param */
} gnep_kind;

typedef enum {
  GNEP_PROPERTY_LOWER,       /* of a variable or a multiplier; may be infinite */
  GNEP_PROPERTY_UPPER,       /* likewise */
  GNEP_PROPERTY_START,       /* of a variable */
  GNEP_PROPERTY_MAXIMIZES,   /* of a player: 1 or 0 */
  GNEP_PROPERTY_EQUALITY,    /* of a constraint: 1 or 0 */
  GNEP_PROPERTY_VALUE,       /* of a param; NaN if it is a string */
  GNEP_PROPERTY_EQUATION,    /* of a constraint: 1 for an `equation`, else 0 */
  GNEP_PROPERTY_ANTICIPATED, /* of a variable or a constraint: 1 for an equation with no perp, and for a
                                variable that those fix; else 0 */
  GNEP_PROPERTY_PERP,        /* of an equation with perp: the index of its variable */
  GNEP_PROPERTY_LEADS        /* of a player: 1 for a `leader`, else 0. Leaders come first */
} gnep_property;

/* NULL before a successful compile. Valid until the next compile or update. */
const gnep_layout *gnep_model_layout(const gnep_model *model);

int gnep_layout_count(const gnep_layout *layout, gnep_kind kind);
/* Writes the item's name as snprintf would, and returns its full length; -1 for a bad index. */
int gnep_layout_name(const gnep_layout *layout, gnep_kind kind, int index, char *buffer, size_t size);
/* The name as declared, without subscripts or player: "q", "plant". NULL for a bad index. */
const char *gnep_layout_family(const gnep_layout *layout, gnep_kind kind, int index);
/* The index of the item with this name, or -1. */
int gnep_layout_find(const gnep_layout *layout, gnep_kind kind, const char *name);
/* The player whose variable, bound, constraint or multiplier it is; -1 if it is shared or nobody's. */
int gnep_layout_owner(const gnep_layout *layout, gnep_kind kind, int index);
/* The constraint that a multiplier belongs to. A constraint's multipliers are consecutive. */
int gnep_layout_constraint(const gnep_layout *layout, int multiplier);
/* NaN where the item has no such property. */
double gnep_layout_property(const gnep_layout *layout, gnep_kind kind, int index, gnep_property which);
/* The value of a param or a report that is a string; otherwise NULL. */
const char *gnep_layout_string(const gnep_layout *layout, gnep_kind kind, int index);

/* Many items at once. Strings are written one after another, each with its terminator, as far as they fit;
 * the size that they need is returned, or 0 if memory is short. */
size_t gnep_layout_names(const gnep_layout *layout, gnep_kind kind, char *buffer, size_t size);
size_t gnep_layout_families(const gnep_layout *layout, gnep_kind kind, char *buffer, size_t size);
/* Returns how many items the family has, and stores their indices unless that is NULL. */
int gnep_layout_members(const gnep_layout *layout, gnep_kind kind, const char *family, int *indices);
/* How many subscripts a player, a variable, a report or a param has; otherwise -1. */
int gnep_layout_arity(const gnep_layout *layout, gnep_kind kind, int index);
/* The subscript at one position, of each of `count` such items. A string is NaN among the numbers, and goes
 * into `words`; a subscript that the item lacks is infinite. */
size_t gnep_layout_subscripts(const gnep_layout *layout, gnep_kind kind, const int *indices, int count,
                              int position, double *numbers, char *words, size_t size);

/* ---- Evaluating, for those who bring their own solver ----
 * x holds the n variables, and z = (x, multipliers). An equilibrium solves lower <= z <= upper, complementary
 * to F(z): each player's gradient of their Lagrangian as a minimiser, then the equation of each variable that
 * nobody chooses, then each multiplier's slack. For a player's multiplier on an equation, F is their
 * Lagrangian's slope in a variable that the equations fix; the bounds of such a variable are not
 * complementary to anything. Matrices are dense, row by row. Outside a function's domain the entries
 * concerned are not finite. A leader has no conditions here: F is 0 for their variables, and the rest of it
 * is the followers'. */

/* The values of all GNEP_PLAYERS, GNEP_CONSTRAINTS or GNEP_REPORTS. A report that uses a multiplier is NaN.
 */
gnep_error gnep_evaluate(gnep_model *model, gnep_kind kind, const double *x, double *values);
/* A player's objective as written, differentiated by all n variables, with every given(...) held fixed.
 * Either output (n, and n by n) may be NULL. */
gnep_error gnep_evaluate_derivatives(gnep_model *model, int player, const double *x, double *gradient,
                                     double *hessian);
/* Either output may be NULL. A Jacobian entry that is not finite (x^1.5 at 0) is given as 0. */
gnep_error gnep_evaluate_conditions(gnep_model *model, const double *z, double *F, double *jacobian);
/* The Jacobian, or its transpose, times a vector, at the cost of one evaluation whatever the game's size. */
gnep_error gnep_evaluate_product(gnep_model *model, const double *z, int transposed, const double *vector,
                                 double *product);
/* The residual that statuses are judged by. */
gnep_error gnep_evaluate_residual(gnep_model *model, const double *z, double *residual);
/* x with the anticipated variables replaced by a solution of their equations, which is sought from their
 * values in x; by NaN if none is found. The functions above take x as it is. */
gnep_error gnep_solve_equations(gnep_model *model, const double *x, double *solved);
/* A player's objective as written, if they alone change to their variables in `choice` (n values) from x:
 * what they take as given stays, and the equations that they anticipate are solved again. NaN if those have
 * no solution. Constraints are not looked at. For a leader the followers are solved again, from x, and
 * it is NaN if no reply is found that meets the leader's constraints. */
gnep_error gnep_evaluate_deviation(gnep_model *model, int player, const double *x, const double *choice,
                                   double *objective);
/* The best choice that a search finds for one player while the others keep to x. `response` receives x with
 * that player's variables replaced, by NaN if they have no feasible or no best choice. For a leader it also
 * has the followers' reply. */
gnep_error gnep_best_response(gnep_model *model, int player, const double *x, double *response);

/* ---- Methods ---- */

typedef enum {
  GNEP_ABOUT_NAME,
  GNEP_ABOUT_SUMMARY,
  GNEP_ABOUT_ACCEPTS, /* of a method: which games; of a setting: which values */
  GNEP_ABOUT_DEFAULT  /* of a setting */
} gnep_about;

int gnep_method_count(void);
const char *gnep_method_about(int method, gnep_about what);
int gnep_method_setting_count(int method);
const char *gnep_method_setting_about(int method, int setting, gnep_about what);
/* GNEP_OK if the options' method takes this game; GNEP_ERROR_METHOD with the reason if not. */
gnep_error gnep_model_accepts(gnep_model *model, const gnep_options *options);

/* ---- Options ----
 * Names and values are checked when solving, where a fault can be explained. */

typedef enum {
  GNEP_OPTION_TOLERANCE,      /* on the residual; 1e-8 */
  GNEP_OPTION_GAIN_TOLERANCE, /* on a player's relative gain; 1e-6 */
  GNEP_OPTION_MAX_ITERATIONS, /* -1: the method's own limit */
  GNEP_OPTION_TIME_LIMIT,     /* in seconds; infinite */
  GNEP_OPTION_CERTIFY,        /* 1; 0 for none; 2 to accept nothing but a proof */
  GNEP_OPTION_SEED,           /* of every random choice; 1 */
  GNEP_OPTION_THREADS,        /* 1; 0 means one for each core. Results do not depend on it */
  GNEP_OPTION_KEEP_ITERATES   /* 0; with 1, a result keeps a sample of them, which its page draws */
} gnep_option;

gnep_options *gnep_options_new(void);
gnep_options *gnep_options_copy(const gnep_options *options);
void gnep_options_free(gnep_options *options);

gnep_error gnep_options_set(gnep_options *options, gnep_option which, double value);
double gnep_options_get(const gnep_options *options, gnep_option which);
/* The default is "auto". */
gnep_error gnep_options_set_method(gnep_options *options, const char *name);
/* A setting of the method, as -o key=value. */
gnep_error gnep_options_set_setting(gnep_options *options, const char *key, const char *value);

/* Starts are applied in the order given, over the model's own. `name` is an element ("q[2]", "q[2].lower") or
 * a family ("q") of GNEP_VARIABLES or GNEP_MULTIPLIERS; NULL means every variable. Any other `kind` looks
 * among the variables first, then the multipliers. */
gnep_error gnep_options_start_at(gnep_options *options, gnep_kind kind, const char *name, double value);
/* All the variables, the multipliers, or the multipliers of the lower or the upper bounds. */
gnep_error gnep_options_start_array(gnep_options *options, gnep_kind kind, const double *values, int count);
/* A warm start, in place of all starts given so far. If the game's shape has changed, items are matched by
 * name. */
gnep_error gnep_options_start_from(gnep_options *options, const gnep_result *result);
/* The number-th random point of the seed's sequence, inside the bounds. */
gnep_error gnep_options_start_random(gnep_options *options, int number);
void gnep_options_clear_starts(gnep_options *options);

/* Called on the solving thread at each iterate, and now and then during the certificate. Returning nonzero
 * ends the solve as GNEP_INTERRUPTED with the best point so far. It must not call functions on the model
 * being solved. */
typedef int (*gnep_callback)(const gnep_progress *progress, void *context);
void gnep_options_set_callback(gnep_options *options, gnep_callback callback, void *context);

/* The method at work, "polish" or "certificate". */
const char *gnep_progress_stage(const gnep_progress *progress);
/* 0 at the start; -1 in a call that reports no new iterate and only offers to cancel. */
int gnep_progress_iteration(const gnep_progress *progress);
double gnep_progress_residual(const gnep_progress *progress);
/* z = (x, multipliers); NULL when the iteration is -1. */
const double *gnep_progress_point(const gnep_progress *progress);

/* ---- Solving ----
 * `options` may be NULL. A result is the caller's to free, and outlives the model. */

gnep_error gnep_solve(gnep_model *model, const gnep_options *options, gnep_result **result);
/* Judges the options' start, which must give every variable but those that players anticipate. Those, if
 * absent, and multipliers that are absent or wrong, are found. */
gnep_error gnep_verify(gnep_model *model, const gnep_options *options, gnep_result **result);
void gnep_result_free(gnep_result *result);
/* The same result, which now needs one more gnep_result_free. It lets a borrowed result be kept. */
gnep_result *gnep_result_keep(const gnep_result *result);
/* A result as bytes, for a process that has the same model and params, on the same kind of machine. Saving
 * returns their number, and writes them if they fit. */
size_t gnep_result_save(const gnep_result *result, void *buffer, size_t size);
gnep_error gnep_result_load(gnep_model *model, const void *bytes, size_t length, gnep_result **result);

typedef enum {
  GNEP_EQUILIBRIUM,       /* the conditions hold, and no player was found able to gain */
  GNEP_STATIONARY,        /* the conditions hold; the certificate was off */
  GNEP_LOCAL_EQUILIBRIUM, /* a player gains by a large move */
  GNEP_NOT_EQUILIBRIUM,   /* a player gains by a small move, or a verified point breaks a constraint */
  GNEP_INFEASIBLE,
  GNEP_UNBOUNDED,
  GNEP_UNDEFINED,
  GNEP_INACCURATE, /* a method's own rule stopped it short of the tolerance */
  GNEP_STALLED,
  GNEP_DIVERGED,
  GNEP_LIMIT,
  GNEP_INTERRUPTED,
  GNEP_UNPROVED /* only a proof was to be accepted, and there is only a search */
} gnep_status;

/* "equilibrium", "local-equilibrium", ... */
const char *gnep_status_name(gnep_status status);

gnep_status gnep_result_status(const gnep_result *result);
/* Why there is no equilibrium here, by name, and what to try; "" if there is. */
const char *gnep_result_message(const gnep_result *result);
/* What to try, apart from the finding; the message ends with it. For an equilibrium it is "" or a remark. */
const char *gnep_result_advice(const gnep_result *result);
/* The method that was asked for; "verify" after gnep_verify. */
const char *gnep_result_method(const gnep_result *result);
/* The game as it was when solved. Valid as long as the result. */
const gnep_layout *gnep_result_layout(const gnep_result *result);
/* One value for each item of the kind. */
const double *gnep_result_values(const gnep_result *result, gnep_kind kind);
/* NaN if there is no such item. */
double gnep_result_value(const gnep_result *result, gnep_kind kind, const char *name);

typedef enum {
  GNEP_FIGURE_RESIDUAL,
  GNEP_FIGURE_ITERATIONS,
  GNEP_FIGURE_POLISH_ITERATIONS,
  GNEP_FIGURE_RESIDUAL_EVALUATIONS,
  GNEP_FIGURE_JACOBIAN_EVALUATIONS,
  GNEP_FIGURE_COMPILE_SECONDS,
  GNEP_FIGURE_SOLVE_SECONDS,
  GNEP_FIGURE_CERTIFY_SECONDS,
  GNEP_FIGURE_MAX_GAIN,         /* the largest relative gain found */
  GNEP_FIGURE_GAIN,             /* the refuting player's gain, in their payoff's units */
  GNEP_FIGURE_PLAYERS_PROVED,   /* by convexity or by subdivision */
  GNEP_FIGURE_PLAYERS_SEARCHED, /* of the rest, all of whom pass a second-order test: how many were also
                                   searched */
  GNEP_FIGURE_POINTS_SEARCHED,
  GNEP_FIGURE_VARIATIONAL, /* after gnep_verify: 1 if the point has common multipliers, else 0 */
  GNEP_FIGURE_NI_GAP,      /* after gnep_verify: the Nikaido-Isoda gap, the sum of all players' best gains */
  GNEP_FIGURE_VI_GAP,      /* after gnep_verify: the regularised gap of the quasi-variational inequality */
  GNEP_FIGURE_PLAYERS_SUBDIVIDED, /* of those proved: how many by subdividing their range */
  GNEP_FIGURE_WELFARE,            /* with a planner: of the equilibrium and of the planner's result */
  GNEP_FIGURE_LOSS,               /* of a planner's result: by how much the equilibrium's welfare is worse */
  GNEP_FIGURE_RELATIVE_LOSS       /* that as a share of the planner's welfare, if this is positive */
} gnep_figure;
/* NaN where the figure does not apply. */
double gnep_result_figure(const gnep_result *result, gnep_figure which);

/* What was run, in order: one attempt for a named method, one or more for "auto". */
int gnep_result_attempt_count(const gnep_result *result);
const char *gnep_result_attempt(const gnep_result *result, int index, gnep_status *status, int *iterations);
/* Figures that one method keeps, such as how often its line search fell back. Returns the name. */
int gnep_result_counter_count(const gnep_result *result);
const char *gnep_result_counter(const gnep_result *result, int index, double *value);

/* ---- The certificate ---- */

typedef enum {
  GNEP_CERTIFICATE_NONE,    /* it was off, or the conditions do not hold */
  GNEP_CERTIFICATE_PROVED,  /* for every player, by convexity or by subdividing their range */
  GNEP_CERTIFICATE_SEARCHED /* the claim rests on second-order tests and a search */
} gnep_certificate;

gnep_certificate gnep_result_certificate(const gnep_result *result);
/* The player who can do better, or -1. */
int gnep_result_deviator(const gnep_result *result);
/* Their better choice, for the `count` variables from index `first`; NULL if there is none. */
const double *gnep_result_deviation(const gnep_result *result, int *first, int *count);
/* If they are a leader: all variables after that move, with the followers' certified reply. Otherwise NULL.
 */
const double *gnep_result_reply(const gnep_result *result);

/* ---- The planner's benchmark ---- */

/* Adds to a result the best point for one who makes every choice, and sees through given(...). They raise the
 * report, let or variable named `welfare`, or lower it if a minus sign stands before the name; NULL is the
 * sum of the payoffs. The model's params must be as they were, and no other thread may be reading the result.
 */
gnep_error gnep_solve_planner(gnep_model *model, const gnep_options *options, const char *welfare,
                              gnep_result *result);
/* NULL if none was added. It belongs to the result and has the model's items, but the planner's verdict:
 * GNEP_EQUILIBRIUM means an optimum. */
const gnep_result *gnep_result_planner(const gnep_result *result);

/* ---- Sensitivity ---- */

typedef struct gnep_sensitivity gnep_sensitivity;

/* Exact derivatives of a solution with respect to a param or one of its elements, by the implicit function
 * theorem. A param's name alone shifts all its elements together. At a kink the derivative is for
 * a rise, and one that is not determined is NaN. The model's params must be as they were for `result`. */
gnep_error gnep_differentiate(gnep_model *model, const gnep_result *result, const char *param,
                              gnep_sensitivity **sensitivity);
void gnep_sensitivity_free(gnep_sensitivity *sensitivity);
/* For GNEP_PLAYERS, GNEP_VARIABLES, GNEP_MULTIPLIERS or GNEP_REPORTS; otherwise NULL. */
const double *gnep_sensitivity_values(const gnep_sensitivity *sensitivity, gnep_kind kind);
/* Says where the solution has a kink or is not isolated; otherwise "". */
const char *gnep_sensitivity_warning(const gnep_sensitivity *sensitivity);

/* ---- Many equilibria ---- */

typedef struct gnep_survey gnep_survey;

/* Solves from `starts` seeded starts, steering away from points already known, and collects the distinct
 * equilibria. There may be others. Only the starts of part `shard` (from 0) of `shards` are run; 0 of 1 is
 * all. Start 0 is the options' own. With the certificate off, stationary points count. */
gnep_error gnep_survey_run(gnep_model *model, const gnep_options *options, int starts, int shard, int shards,
                           gnep_survey **survey);
void gnep_survey_free(gnep_survey *survey);
/* The starts that were run. */
int gnep_survey_starts(const gnep_survey *survey);
/* Isolated equilibria and continua, a continuum counting once. */
int gnep_survey_count(const gnep_survey *survey);
/* How many starts reached it. */
int gnep_survey_hits(const gnep_survey *survey, int index);
/* 0 if it is isolated; otherwise the dimension of the continuum. Above 3,000 unknowns, 4 means 4 or more. */
int gnep_survey_dimension(const gnep_survey *survey, int index);
/* One point for an isolated equilibrium, several for a continuum. They belong to the survey. */
int gnep_survey_sample_count(const gnep_survey *survey, int index);
const gnep_result *gnep_survey_sample(const gnep_survey *survey, int index, int sample);
/* If no equilibrium was found, the run that came closest; otherwise, or if no start was run, NULL. */
const gnep_result *gnep_survey_failure(const gnep_survey *survey);

/* ---- Output ----
 * What the command prints, handed to a function of yours in pieces. */

typedef struct gnep_output gnep_output; /* where text goes, in what format, and which items it shows */

typedef enum {
  GNEP_FORMAT_TEXT,
  GNEP_FORMAT_JSON,
  GNEP_FORMAT_CSV,
  GNEP_FORMAT_LATEX,
  GNEP_FORMAT_MARKDOWN,
  GNEP_FORMAT_HTML /* the report: one page of tables and plots */
} gnep_output_format;

typedef enum {
  GNEP_OUTPUT_DIGITS, /* significant, from 1 to 17; 0 for the usual. JSON and CSV are always exact */
  GNEP_OUTPUT_COLOUR  /* 0; 1 for a terminal's colours in text */
} gnep_output_option;

/* Called on the thread that asked for the output. A piece may end inside a character. Returning nonzero makes
 * the call end with GNEP_ERROR_WRITE. */
typedef int (*gnep_writer)(const char *bytes, size_t length, void *context);

/* With no writer, the output keeps its text. Also NULL for a format that is none of these. */
gnep_output *gnep_output_new(gnep_output_format format, gnep_writer writer, void *context);
void gnep_output_free(gnep_output *output);
/* All that an output with no writer has been given, terminated, until it is given more. `length` may be NULL.
 */
const char *gnep_output_text(const gnep_output *output, size_t *length);
gnep_error gnep_output_set(gnep_output *output, gnep_output_option which, int value);
/* As one name of --show: "q", "q[2]" or "u[1,*]". With none, everything is shown. */
gnep_error gnep_output_show(gnep_output *output, const char *name);
/* A page's heading, and a line under it, which may be NULL. */
gnep_error gnep_output_set_title(gnep_output *output, const char *title, const char *caption);

/* `model` takes the diagnostics, and a page evaluates it, so its params must be as they were for the result.
 * It may be NULL; a page then lacks the best responses and the deviations. */
gnep_error gnep_output_result(gnep_output *output, gnep_model *model, const gnep_result *result);
gnep_error gnep_output_survey(gnep_output *output, gnep_model *model, const gnep_survey *survey);
/* As --check, straight after a compile, and as --list-methods; in text, JSON or CSV. JSON also describes a
 * compile that failed. */
gnep_error gnep_output_model(gnep_output *output, const gnep_model *model);
gnep_error gnep_output_methods(gnep_output *output);

/* ---- Studies ----
 * A study is a plan, which is checked when it is run: a new one is a single solve. Give it cases (sweeps and
 * scenarios), or methods to compare, or starts, or both of the last two. */

typedef struct gnep_study gnep_study;

typedef enum {
  GNEP_STUDY_STARTS, /* 0; otherwise it is a survey from so many, or a comparison from so many random ones */
  GNEP_STUDY_SHARD,  /* 0: which part of the cases, methods or starts to run, from 0 */
  GNEP_STUDY_SHARDS, /* 1: how many parts there are. Answers do not depend on it, a survey's aside */
  GNEP_STUDY_VERIFY  /* 0; with 1, the options' start is judged in place of the single solve */
} gnep_study_option;

typedef enum {
  GNEP_STUDY_SOLVED, /* in every case; by some method; or from some start */
  GNEP_STUDY_UNSOLVED,
  GNEP_STUDY_INTERRUPTED /* solves were left out, and the output has only a part */
} gnep_study_end;

gnep_study *gnep_study_new(void);
void gnep_study_free(gnep_study *study);
gnep_error gnep_study_set(gnep_study *study, gnep_study_option which, int value);

/* The cases are every combination of a scenario and a value of each sweep; the last sweep varies fastest. A
 * range has `count` evenly spaced values. A list's values are written as for gnep_model_set_param_text. */
gnep_error gnep_study_sweep_range(gnep_study *study, const char *param, double from, double to, int count);
gnep_error gnep_study_sweep_list(gnep_study *study, const char *param, const char *const *values, int count);
/* A CSV table with a column for each param and a row for each scenario. `name` stands in diagnostics. */
gnep_error gnep_study_scenarios(gnep_study *study, const char *name, const char *bytes, size_t length);
/* Adds a method to compare. NULL alone compares all. Each gets those of the options' settings that it has. */
gnep_error gnep_study_compare(gnep_study *study, const char *method);
/* Adds to the output each solution's derivatives with respect to a param. */
gnep_error gnep_study_differentiate(gnep_study *study, const char *param);

/* Adds a planner to each solution, as gnep_solve_planner does. */
gnep_error gnep_study_planner(gnep_study *study, const char *welfare);
/* Gives the study the saved result of one of its solves, which it then loads in place of solving. So shards
 * that ran elsewhere make one output, and a study is solved once and written in several formats. */
gnep_error gnep_study_supply(gnep_study *study, int solve, const void *bytes, size_t length);

typedef struct gnep_study_progress gnep_study_progress;

/* Called on the thread that runs the study: for each finished solve, in order, and now and then in between.
 * Returning nonzero ends the study. It must not call functions on the model. */
typedef int (*gnep_study_callback)(const gnep_study_progress *progress, void *context);
void gnep_study_set_callback(gnep_study *study, gnep_study_callback callback, void *context);

/* Solves of this shard. The total is 0 until it is known. */
int gnep_study_progress_done(const gnep_study_progress *progress);
int gnep_study_progress_total(const gnep_study_progress *progress);
/* The number of the solve that has finished, whatever the shards: for a sweep, its case. Otherwise -1. */
int gnep_study_progress_solve(const gnep_study_progress *progress);
/* Its result, which lasts for this call; NULL if its case has a fault. */
const gnep_result *gnep_study_progress_result(const gnep_study_progress *progress);

/* Writes `output` as the solves finish, and then `report`, which is HTML. Those, `options` and `end` may be
 * NULL. The options' threads share out the solves, and their callback is called only if there is one thread
 * or one solve. The model's params are left as they were. */
gnep_error gnep_study_run(gnep_model *model, const gnep_options *options, const gnep_study *study,
                          gnep_output *output, gnep_output *report, gnep_study_end *end);

/* Sets the model's params to those of a case, counted from 0. */
gnep_error gnep_study_enter_case(gnep_model *model, const gnep_study *study, int index);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
