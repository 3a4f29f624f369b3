/* A result as JSON; docs/results.md lists the keys. */
#include "compiler/library/api/internal.h"
#include "compiler/library/results/result.h"

#include <string.h>

static void write_figure(gnep_json *json, const char *key, const gnep_result *result, gnep_figure figure) {
  gnep_json_figure(json, key, gnep_result_figure(result, figure));
}

/* An object with the shown items of a union of kinds. A chain may have the name of a bounded variable, and
 * then "x.lower" is the chain's, since a key can stand only once. */
static void write_items(gnep_json *json, const char *key, gnep_listing *items, unsigned kinds,
                        gnep_facet source) {
  bool has_chains = false;
  gnep_json_open(json, key, '{');
  for (int kind = 0; kind < KINDS; kind++) {
    const double *values = kinds & KIND(kind) ? gnep_facet_values(source, kind) : NULL;
    for (int i = -1; values && gnep_listing_next(items, kind, &i) && !json->out->has_failed;) {
      const char *text = gnep_facet_string(source, kind, i), *name = gnep_listing_name(items, kind, i);
      if (kind == GNEP_MULTIPLIERS)
        has_chains = has_chains || strstr(name, ".lower") || strstr(name, ".upper");
      else if (has_chains && gnep_layout_find(items->layout, GNEP_MULTIPLIERS, name) >= 0)
        continue;
      if (text)
        gnep_json_string(json, name, text);
      else
        gnep_json_figure(json, name, values[i]);
    }
  }
  gnep_json_close(json, '}');
}

static void write_point(gnep_json *json, gnep_listing *items, gnep_facet source) {
  write_items(json, "variables", items, KIND(GNEP_VARIABLES), source);
  write_items(json, "multipliers", items, MULTIPLIER_KINDS, source);
  if (!source.derivative)
    write_items(json, "slacks", items, KIND(GNEP_CONSTRAINTS), source);
  write_items(json, "objectives", items, KIND(GNEP_PLAYERS), source);
  write_items(json, "reports", items, KIND(GNEP_REPORTS), source);
}

static void write_derivatives(gnep_json *json, gnep_exhibit *view) {
  gnep_json_open(json, "sensitivity", '{');
  for (int i = 0; i < view->derivatives.count; i++) {
    gnep_json_open(json, view->derivatives.at[i].param, '{');
    gnep_json_string(json, "warning", view->derivatives.at[i].warning);
    write_point(json, &view->items, gnep_facet_of(view, i));
    gnep_json_close(json, '}');
  }
  gnep_json_close(json, '}');
}

static void write_refutation(gnep_json *json, gnep_exhibit *view) {
  int player = gnep_result_deviator(view->result), first, count;
  if (player < 0)
    return;
  gnep_json_string(json, "player", gnep_listing_name(&view->items, GNEP_PLAYERS, player));
  write_figure(json, "gain", view->result, GNEP_FIGURE_GAIN);
  const double *deviation = gnep_result_deviation(view->result, &first, &count);
  gnep_json_open(json, "deviation", '{');
  for (int i = 0; deviation && i < count; i++)
    gnep_json_figure(json, gnep_listing_name(&view->items, GNEP_VARIABLES, first + i), deviation[i]);
  gnep_json_close(json, '}');
  const double *reply = gnep_result_reply(view->result);
  if (!reply)
    return;
  gnep_json_open(json, "reply", '{');
  for (int j = gnep_count_led(view->items.layout); j < gnep_layout_count(view->items.layout, GNEP_VARIABLES);
       j++)
    gnep_json_figure(json, gnep_listing_name(&view->items, GNEP_VARIABLES, j), reply[j]);
  gnep_json_close(json, '}');
}

static void write_certificate(gnep_json *json, gnep_exhibit *view) {
  const gnep_result *result = view->result;
  gnep_json_open(json, "certificate", '{');
  gnep_json_string(json, "kind", gnep_certificate_name(result));
  write_figure(json, "max_gain", result, GNEP_FIGURE_MAX_GAIN);
  bool subdivided = gnep_result_figure(result, GNEP_FIGURE_PLAYERS_SUBDIVIDED) > 0;
  if (subdivided)
    write_figure(json, "players_subdivided", result, GNEP_FIGURE_PLAYERS_SUBDIVIDED);
  /* Wherever a player is not convex, so that a reader of these keys finds them whether or not it was proved.
   */
  if (subdivided || gnep_result_certificate(result) == GNEP_CERTIFICATE_SEARCHED) {
    write_figure(json, "players_proved", result, GNEP_FIGURE_PLAYERS_PROVED);
    write_figure(json, "players_searched", result, GNEP_FIGURE_PLAYERS_SEARCHED);
    write_figure(json, "points_searched", result, GNEP_FIGURE_POINTS_SEARCHED);
  }
  write_refutation(json, view);
  gnep_json_close(json, '}');
}

static void write_verification(gnep_json *json, const gnep_result *result) {
  gnep_json_boolean(json, "variational", gnep_result_figure(result, GNEP_FIGURE_VARIATIONAL) == 1);
  gnep_json_open(json, "gaps", '{');
  write_figure(json, "nikaido_isoda", result, GNEP_FIGURE_NI_GAP);
  write_figure(json, "variational_inequality", result, GNEP_FIGURE_VI_GAP);
  gnep_json_close(json, '}');
}

static void write_work(gnep_json *json, const gnep_result *result) {
  gnep_json_open(json, "attempts", '[');
  for (int i = 0; i < gnep_result_attempt_count(result); i++) {
    gnep_status status;
    int iterations;
    gnep_json_open(json, NULL, '{');
    gnep_json_string(json, "method", gnep_result_attempt(result, i, &status, &iterations));
    gnep_json_string(json, "status", gnep_status_name(status));
    gnep_json_figure(json, "iterations", iterations);
    gnep_json_close(json, '}');
  }
  gnep_json_close(json, ']');
  gnep_json_open(json, "counters", '{');
  for (int i = 0; i < gnep_result_counter_count(result); i++) {
    double value;
    const char *name = gnep_result_counter(result, i, &value);
    gnep_json_figure(json, name, value);
  }
  gnep_json_close(json, '}');
  gnep_json_open(json, "seconds", '{');
  write_figure(json, "compile", result, GNEP_FIGURE_COMPILE_SECONDS);
  write_figure(json, "solve", result, GNEP_FIGURE_SOLVE_SECONDS);
  write_figure(json, "certify", result, GNEP_FIGURE_CERTIFY_SECONDS);
  gnep_json_close(json, '}');
}

static void write_planner(gnep_json *json, gnep_exhibit *view) {
  const gnep_result *planner = gnep_result_planner(view->result);
  gnep_exhibit own = {.result = planner, .items = view->items};
  gnep_json_open(json, "planner", '{');
  gnep_json_figure(json, "format", JSON_FORMAT);
  gnep_result_json(json, &own);
  view->items = own.items; /* its buffer may have moved */
  gnep_json_open(json, "welfare", '{');
  gnep_json_string(json, "name", planner->welfare);
  write_figure(json, "equilibrium", view->result, GNEP_FIGURE_WELFARE);
  write_figure(json, "planner", planner, GNEP_FIGURE_WELFARE);
  write_figure(json, "loss", planner, GNEP_FIGURE_LOSS);
  write_figure(json, "relative_loss", planner, GNEP_FIGURE_RELATIVE_LOSS);
  gnep_json_close(json, '}');
  gnep_json_close(json, '}');
}

void gnep_result_json(gnep_json *json, gnep_exhibit *view) {
  const gnep_result *result = view->result;
  gnep_json_string(json, "status", gnep_status_name(gnep_result_status(result)));
  gnep_json_string(json, "message", gnep_result_message(result));
  if (*gnep_result_advice(result))
    gnep_json_string(json, "advice", gnep_result_advice(result));
  gnep_json_string(json, "method", gnep_result_method(result));
  write_figure(json, "iterations", result, GNEP_FIGURE_ITERATIONS);
  write_figure(json, "polish_iterations", result, GNEP_FIGURE_POLISH_ITERATIONS);
  gnep_json_open(json, "evaluations", '{');
  write_figure(json, "residual", result, GNEP_FIGURE_RESIDUAL_EVALUATIONS);
  write_figure(json, "jacobian", result, GNEP_FIGURE_JACOBIAN_EVALUATIONS);
  gnep_json_close(json, '}');
  write_figure(json, "residual", result, GNEP_FIGURE_RESIDUAL);
  write_point(json, &view->items, gnep_facet_of(view, -1));
  if (view->derivatives.count)
    write_derivatives(json, view);
  write_certificate(json, view);
  if (gnep_is_verification(result))
    write_verification(json, result);
  write_work(json, result);
  if (gnep_result_planner(result))
    write_planner(json, view);
}
