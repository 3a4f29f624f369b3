/* Equations: each becomes a condition, paired with a variable that nobody chooses. `perp` names that
 * variable; the other equations are matched with the variables that are left. */
#include "compiler/3_expand/expander.h"

#include "runtime/game/circles.h"

static const char *name_of(gnep_expander *x, gnep_kind kind, int index) {
  gnep_text name = {.pool = x->scratch};
  gnep_write_name(x->instance, kind, index, &name);
  return gnep_text_string(&name);
}

static int find_partner(gnep_expander *x, const gnep_symbol *equation, bool is_inequality) {
  const gnep_game *game = x->game;
  const gnep_ir *at = equation->partner;
  int variable = gnep_unbox(gnep_expand_operand(x, at));
  if (game->owner.at[variable] != GNEP_NOBODY)
    gnep_fail(x, at, "declare it outside the players; or, to constrain their choice, write 'shared'",
              "perp needs a variable that nobody chooses, but player %s chooses %s",
              name_of(x, GNEP_PLAYERS, game->owner.at[variable]), name_of(x, GNEP_VARIABLES, variable));
  if (x->paired_by[variable].symbol) {
    gnep_label first = x->paired_by[variable];
    gnep_text hint = {.pool = x->scratch};
    first.symbol--;
    gnep_text_add(&hint, "it is already paired with equation ");
    gnep_write_label(x->instance, first, &hint);
    gnep_fail(x, at, gnep_text_string(&hint), "%s is paired twice", name_of(x, GNEP_VARIABLES, variable));
  }
  if (is_inequality && (isinf(game->lower.at[variable]) || isfinite(game->upper.at[variable])))
    gnep_fail(x, at,
              isinf(game->lower.at[variable])
                  ? "give it a lower bound, such as >= 0; or write '==' if the equation always holds"
                  : "write '==': the left side may then exceed the right at the lower bound, and fall short "
                    "of it at the upper",
              "an inequality needs a variable with a finite lower bound and no upper one, which %s is not",
              name_of(x, GNEP_VARIABLES, variable));
  const gnep_store *store = &x->instance->stores[equation->id];
  x->paired_by[variable] = (gnep_label){equation->id + 1, x->instance->vacuous.count - store->first};
  return variable;
}

/* With `inf` on its loose side an inequality always holds, and its variable rests on the lower bound. */
static void add_equation(gnep_expander *x, void *context) {
  const gnep_symbol *equation = context;
  gnep_ir *const *sides = equation->value->args;
  gnep_comparison how = equation->statement->value->items->next->comparison;
  int variable = equation->partner ? find_partner(x, equation, how != GNEP_EQUAL) : -1;
  gnep_sink sink = {-1, 0};
  gnep_add_terms(x, &sink, sides[0], how == GNEP_AT_MOST ? -1 : 1);
  gnep_add_terms(x, &sink, sides[1], how == GNEP_AT_MOST ? 1 : -1);
  bool vacuous = sink.offset == INFINITY && how != GNEP_EQUAL;
  if (isinf(sink.offset) && !vacuous)
    gnep_fail(x, sides[0]->moves ? sides[1] : sides[0], NULL,
              "this side is infinite, so the equation can never hold");
  if (vacuous)
    sink = (gnep_sink){-1, 1};
  gnep_game_add_condition(x->game, gnep_close_sink(x, &sink), variable, !equation->partner);
  GNEP_PUSH(x->instance->pool, x->instance->vacuous, vacuous);
}

void gnep_expand_equations(gnep_expander *x, const gnep_symbol *equation) {
  if (!x->paired_by)
    x->paired_by = GNEP_NEW(x->scratch, gnep_label, x->game->variables);
  gnep_expand_each(x, &equation->loop, add_equation, (void *)equation);
}

/* ---- What the matching leaves over ---- */

typedef struct {
  int variables, equations; /* that are not paired by perp */
  bool *is_left;            /* by item of the kind being reported */
} tally;

static const char *plural(int count) {
  return count == 1 ? "" : "s";
}

/* One error for each declaration. */
static void note_leftovers(gnep_expander *x, const tally *all, gnep_kind kind, const char *complaint,
                           const char *advice) {
  const gnep_instance *instance = x->instance;
  int *count = GNEP_NEW(x->scratch, int, instance->program->symbols.count);
  int items = gnep_instance_count(instance, kind);
  for (int i = 0; i < items; i++)
    if (all->is_left[i])
      count[gnep_instance_label(instance, kind, i).symbol]++;
  for (int i = 0; i < items; i++) {
    int symbol = all->is_left[i] ? gnep_instance_label(instance, kind, i).symbol : -1;
    if (symbol < 0 || !count[symbol])
      continue;
    gnep_text message = {.pool = x->scratch};
    gnep_text_print(&message, "%s '%s'", complaint, name_of(x, kind, i));
    if (count[symbol] > 1)
      gnep_text_print(&message, ", or %d more of that name", count[symbol] - 1);
    gnep_text_print(&message,
                    ": apart from perp, there %s %d equation%s for %d variable%s that nobody chooses",
                    all->equations == 1 ? "is" : "are", all->equations, plural(all->equations),
                    all->variables, plural(all->variables));
    if (all->equations == all->variables)
      gnep_text_add(&message, ", but they cannot be matched one to one");
    gnep_note_add(x->notes, true, instance->program->symbols.at[symbol]->statement->name_span,
                  gnep_text_string(&message), advice);
    count[symbol] = 0;
  }
}

void gnep_match_equations(gnep_expander *x) {
  gnep_game *game = x->game;
  int owned = gnep_game_owned(game);
  if (owned == game->variables && !game->conditions.count)
    return;
  gnep_game_match(game);
  x->instance->anticipated = GNEP_NEW(x->instance->pool, bool, game->variables - owned);
  tally all = {game->variables - owned, 0, GNEP_NEW(x->scratch, bool, game->variables)};
  for (int j = owned; j < game->variables; j++)
    all.is_left[j] = true;
  bool *is_idle = GNEP_NEW(x->scratch, bool, game->constraints.count + game->conditions.count);
  for (int c = 0; c < game->conditions.count; c++) {
    gnep_condition condition = game->conditions.at[c];
    all.equations += condition.anticipated;
    all.variables -= !condition.anticipated;
    is_idle[game->constraints.count + c] = condition.variable < 0;
    if (condition.variable >= 0) {
      all.is_left[condition.variable] = false;
      x->instance->anticipated[condition.variable - owned] = condition.anticipated;
    }
  }
  note_leftovers(x, &all, GNEP_VARIABLES, "no equation is left to fix",
                 "add an 'equation' that uses it, pair it by 'perp', or declare it inside the player who "
                 "chooses it");
  all.is_left = is_idle;
  note_leftovers(x, &all, GNEP_CONSTRAINTS, "no variable is left to be fixed by equation",
                 "if a price makes it hold, add 'perp price'; if it constrains the players, write 'shared'");
}
