/* Parses the model and what it imports, and enters every declaration in its namespace. */
#include "compiler/1_names/pool_allocator.h"
#include "compiler/1_names/program.h"
#include "compiler/1_names/stdlib.h"
#include "lang/decode.h"
#include "runtime/base/text.h"

#include <string.h>

enum { MOST_IMPORT_DEPTH = 100 };

typedef struct importer {
  const gnep_file *file;
  const struct importer *outer;
} importer;

typedef struct {
  gnep_program *program;
  gnep_files *files;
  gnep_notes *notes;
  gnep_dictionary standard; /* modules by name */
  bool incomplete;          /* a file did not parse or load, so names may be missing */
  int unnamed_shared;
  gnep_symbols equations;
} loader;

static gnep_statement *load_file(loader *state, gnep_module *module, const importer *chain);

static gnep_symbol *new_symbol(loader *state, gnep_module *module, gnep_symbol_kind kind,
                               const gnep_statement *statement) {
  gnep_program *program = state->program;
  gnep_symbol *symbol = GNEP_NEW(program->pool, gnep_symbol, 1);
  *symbol = (gnep_symbol){.kind = kind,
                          .name = statement->name,
                          .id = program->symbols.count,
                          .statement = statement,
                          .module = module};
  GNEP_PUSH(program->pool, program->symbols, symbol);
  return symbol;
}

static void note_repeat(loader *state, const gnep_statement *again, const gnep_statement *first,
                        const char *message) {
  int line, column;
  gnep_span_locate(first->span, &line, &column);
  bool same_file = first->span.source == again->span.source;
  gnep_note_add(state->notes, true, again->name ? again->name_span : again->span, message,
                gnep_format(state->program->pool, "the first is on line %d%s%s", line,
                            same_file ? "" : " of ", same_file ? "" : first->span.source->name));
}

static gnep_symbol *declare(loader *state, gnep_module *module, gnep_dictionary *names, gnep_symbol_kind kind,
                            const gnep_statement *statement) {
  gnep_symbol *first = gnep_dictionary_get(names, statement->name);
  if (first && first->kind == GNEP_SYMBOL_VARIABLE && kind == GNEP_SYMBOL_VARIABLE)
    return first;
  gnep_symbol *symbol = new_symbol(state, module, kind, statement);
  if (!first)
    *gnep_dictionary_slot(names, statement->name) = symbol;
  else if (state->notes->errors < GNEP_MOST_NOTES)
    note_repeat(state, statement, first->statement,
                gnep_format(state->program->pool, "'%s' is declared twice", statement->name));
  return symbol;
}

static gnep_symbol *declare_constraint(loader *state, gnep_module *module, gnep_dictionary *names,
                                       int *unnamed, const gnep_statement *statement) {
  gnep_statement *named = GNEP_COPY(state->program->pool, statement, 1);
  if (!statement->name) {
    named->name = gnep_format(state->program->pool, "_%d", ++*unnamed);
    named->name_span = statement->value->span;
  }
  gnep_symbol *symbol = declare(state, module, names, GNEP_SYMBOL_CONSTRAINT, named);
  gnep_symbols *list =
      statement->kind == GNEP_STATEMENT_EQUATION ? &state->equations : &state->program->constraints;
  GNEP_PUSH(state->program->pool, *list, symbol);
  return symbol;
}

static void declare_variable(loader *state, gnep_module *module, gnep_symbol *owner,
                             const gnep_statement *statement) {
  gnep_decision decision = {.symbol = declare(state, module, &module->names, GNEP_SYMBOL_VARIABLE, statement),
                            .statement = statement};
  if (!decision.symbol->first_owner)
    decision.symbol->first_owner = owner;
  GNEP_PUSH(state->program->pool, owner->decisions, decision);
}

static void declare_unowned(loader *state, gnep_module *module, const gnep_statement *statement) {
  gnep_program *program = state->program;
  if (!program->nobody)
    program->nobody = new_symbol(
        state, module, GNEP_SYMBOL_PLAYER,
        GNEP_COPY(program->pool, (&(gnep_statement){.name = "", .name_span = statement->name_span}), 1));
  declare_variable(state, module, program->nobody, statement);
}

static void declare_reports(loader *state, gnep_module *module, const gnep_statement *statement) {
  for (const gnep_statement *formula = statement->members; formula; formula = formula->next)
    declare(state, module, &module->names, GNEP_SYMBOL_LET, formula);
  for (const gnep_expr *name = statement->names; name; name = name->next)
    GNEP_PUSH(state->program->pool, state->program->reported, name);
}

static void declare_player(loader *state, gnep_module *module, const gnep_statement *statement) {
  gnep_program *program = state->program;
  gnep_symbol *player = declare(state, module, &program->player_names, GNEP_SYMBOL_PLAYER, statement);
  player->locals.pool = player->constraints.pool = program->pool;
  GNEP_PUSH(program->pool, program->players, player);
  int unnamed = 0;
  for (const gnep_statement *member = statement->members; member; member = member->next)
    if (member->kind == GNEP_STATEMENT_VARIABLE) {
      declare_variable(state, module, player, member);
    } else if (member->kind == GNEP_STATEMENT_CONSTRAINT) {
      declare_constraint(state, module, &player->constraints, &unnamed, member)->player = player;
    } else if (member->kind == GNEP_STATEMENT_LET || member->kind == GNEP_STATEMENT_FUNCTION) {
      gnep_symbol_kind kind = member->kind == GNEP_STATEMENT_LET ? GNEP_SYMBOL_LET : GNEP_SYMBOL_FUNCTION;
      declare(state, module, &player->locals, kind, member)->player = player;
    } else if (!player->objective) {
      player->objective = member;
    } else if (state->notes->errors < GNEP_MOST_NOTES) {
      note_repeat(state, member, player->objective,
                  gnep_format(program->pool, "player '%s' has two objectives", player->name));
    }
  if (!player->objective && !state->incomplete)
    gnep_note_add(state->notes, true, statement->name_span,
                  gnep_format(program->pool, "player '%s' has no objective", player->name),
                  "add 'minimize ...;' or 'maximize ...;'");
}

static void import_standard(loader *state, gnep_module *module, const gnep_expr *name) {
  gnep_pool *pool = state->program->pool;
  gnep_module *imported = gnep_dictionary_get(&state->standard, name->text);
  gnep_guess guess = {.word = name->text};
  for (const gnep_standard_module *each = gnep_standard_modules; each->name && !imported; each++) {
    gnep_guess_offer(&guess, each->name);
    if (strcmp(each->name, name->text) != 0)
      continue;
    imported = GNEP_NEW(pool, gnep_module, 1);
    *imported = (gnep_module){.names = {.pool = pool}, .standard = true};
    *gnep_dictionary_slot(&state->standard, each->name) = imported;
    load_file(state, imported,
              &(importer){&(gnep_file){each->name, each->name, each->text, strlen(each->text), NULL}, NULL});
  }
  if (!imported) {
    gnep_note_add(state->notes, true, name->span,
                  gnep_format(pool, "the standard library has no module '%s'", name->text),
                  guess.best ? gnep_format(pool, "did you mean '%s'?", guess.best)
                             : gnep_format(pool, "for a file, write import \"%s.gnep\";", name->text));
    state->incomplete = true;
    return;
  }
  for (int m = 0; m < module->imports.count; m++)
    if (module->imports.at[m] == imported)
      return;
  GNEP_PUSH(pool, module->imports, imported);
}

typedef struct {
  loader *state;
  const gnep_expr *name;
  const importer *chain;
} file_import;

static void import_file(void *context) {
  const file_import *job = context;
  loader *state = job->state;
  gnep_pool *pool = state->program->pool;
  const gnep_file *file = gnep_files_open(state->files, job->name->text, job->name->span, state->notes);
  const char *circle = file->name;
  int depth = 0;
  for (const importer *each = job->chain; each; each = each->outer, depth++) {
    circle = gnep_format(pool, "%s imports %s", each->file->name, circle);
    if (!strcmp(each->file->identity, file->identity)) {
      gnep_note_add(state->notes, true, job->name->span, gnep_format(pool, "circular import: %s", circle),
                    "names are visible in the whole model, so this import can go");
      return;
    }
  }
  if (depth >= MOST_IMPORT_DEPTH) {
    gnep_note_add(state->notes, true, job->name->span, "imports are nested more than 100 deep", NULL);
    gnep_throw(GNEP_THROWN_FAULT);
  }
  if (!gnep_dictionary_get(&state->program->imported, file->identity)) {
    *gnep_dictionary_slot(&state->program->imported, file->identity) = &state->program->model;
    *gnep_dictionary_slot(&state->program->import_names, job->name->text) = &state->program->model;
    load_file(state, &state->program->model, &(importer){file, job->chain});
  }
}

static void import(loader *state, gnep_module *module, const gnep_expr *name, const importer *chain) {
  if (name->kind == GNEP_EXPR_NAME) {
    import_standard(state, module, name);
    return;
  }
  gnep_thrown thrown = gnep_try(import_file, &(file_import){state, name, chain});
  if (thrown == GNEP_THROWN_MEMORY)
    gnep_throw(thrown);
  state->incomplete |= thrown == GNEP_THROWN_FAULT;
}

static gnep_statement *load_file(loader *state, gnep_module *module, const importer *chain) {
  gnep_program *program = state->program;
  gnep_allocator memory = gnep_pool_allocator(program->pool);
  int errors = state->notes->errors;
  gnep_file file = gnep_files_recode(state->files, program->pool, chain->file, state->notes);
  const gnep_source *source = gnep_source_decode(memory, file.name, file.bytes, file.length, state->notes);
  gnep_statement *statements = source ? gnep_parse(memory, source, state->notes) : NULL;
  state->incomplete |= state->notes->errors > errors;
  for (const gnep_statement *each = statements; each; each = each->next)
    switch (each->kind) {
    case GNEP_STATEMENT_IMPORT: import(state, module, each->value, chain); break;
    case GNEP_STATEMENT_SET: declare(state, module, &module->names, GNEP_SYMBOL_SET, each); break;
    case GNEP_STATEMENT_PARAM: declare(state, module, &module->names, GNEP_SYMBOL_PARAM, each); break;
    case GNEP_STATEMENT_LET: declare(state, module, &module->names, GNEP_SYMBOL_LET, each); break;
    case GNEP_STATEMENT_FUNCTION: declare(state, module, &module->names, GNEP_SYMBOL_FUNCTION, each); break;
    case GNEP_STATEMENT_PLAYER: declare_player(state, module, each); break;
    case GNEP_STATEMENT_VARIABLE: declare_unowned(state, module, each); break;
    case GNEP_STATEMENT_EQUATION:
    case GNEP_STATEMENT_SHARED:
      declare_constraint(state, module, &program->shared_names, &state->unnamed_shared, each);
      break;
    default: declare_reports(state, module, each);
    }
  if (!chain->outer && !module->standard && !program->players.count && !program->nobody && !state->incomplete)
    gnep_note_add(state->notes, true, (gnep_span){source, 0, 0}, "the model has no player",
                  "declare one: player p { var x; minimize (x - 1)^2; }");
  return statements;
}

static void put_leaders_first(gnep_pool *pool, gnep_symbols *symbols) {
  gnep_symbols sorted = {0};
  for (int leads = 1; leads >= 0; leads--)
    for (int s = 0; s < symbols->count; s++) {
      const gnep_symbol *player = symbols->at[s]->player ? symbols->at[s]->player : symbols->at[s];
      if (player->statement->leads == leads)
        GNEP_PUSH(pool, sorted, symbols->at[s]);
    }
  *symbols = sorted;
}

void gnep_program_load(gnep_program *program, const gnep_file *model, gnep_files *files, gnep_notes *notes) {
  loader state = {.program = program, .files = files, .notes = notes, .standard = {.pool = program->pool}};
  program->statements = load_file(&state, &program->model, &(importer){model, NULL});
  put_leaders_first(program->pool, &program->players);
  put_leaders_first(program->pool, &program->constraints);
  for (int e = 0; e < state.equations.count; e++)
    GNEP_PUSH(program->pool, program->constraints, state.equations.at[e]);
  if (state.incomplete) /* going on would only report the names that went missing */
    gnep_throw(GNEP_THROWN_FAULT);
}
