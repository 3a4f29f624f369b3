/* The order of the passes, and the making of nodes. */
#include "compiler/1_names/program.h"

#include "runtime/base/text.h"

enum { LOOP_SIZE = 100, LARGEST_SIZE = 1 << 20 };

gnep_program *gnep_program_new(gnep_pool *pool, const gnep_file *model, gnep_files *files,
                               const char *promoted, gnep_notes *notes) {
  gnep_program *program = GNEP_NEW(pool, gnep_program, 1);
  program->pool = program->model.names.pool = program->player_names.pool = pool;
  program->shared_names.pool = program->strings.pool = program->imported.pool = program->import_names.pool =
      pool;
  program->references = 1;
  gnep_program_load(program, model, files, notes);
  gnep_program_resolve(program, notes);
  if (notes->errors)
    gnep_throw(GNEP_THROWN_FAULT);
  program->promoted = promoted ? gnep_dictionary_get(&program->model.names, promoted) : NULL;
  gnep_program_analyse(program);
  if (notes->errors)
    gnep_throw(GNEP_THROWN_FAULT);
  return program;
}

gnep_ir *gnep_ir_new(gnep_pool *pool, gnep_ir_kind kind, int count, const gnep_ir *like) {
  gnep_ir *ir = GNEP_NEW(pool, gnep_ir, 1);
  *ir = (gnep_ir){.kind = kind,
                  .count = count,
                  .args = count ? GNEP_NEW(pool, gnep_ir *, count) : NULL,
                  .size = 1,
                  .span = like->span,
                  .indices = like->indices,
                  .repeats = like->repeats,
                  .standard = like->standard};
  return ir;
}

static void include(gnep_ir *ir, const gnep_ir *part) {
  if (!part)
    return;
  ir->uses |= part->uses;
  ir->depth = part->depth >= ir->depth ? part->depth + 1 : ir->depth;
  ir->size += ir->size < LARGEST_SIZE ? part->size : 0;
}

gnep_ir *gnep_ir_seal(gnep_ir *ir) {
  for (int i = 0; i < ir->count; i++)
    include(ir, ir->args[i]);
  for (int b = 0; ir->loop && b < ir->loop->count; b++) {
    const gnep_binder *binder = &ir->loop->binders[b];
    include(ir, binder->set);
    include(ir, binder->condition);
    for (int k = 0; k < binder->arity; k++)
      include(ir, binder->selector[k]);
  }
  if (ir->loop) {
    ir->uses &= ~gnep_loop_slots(ir->loop);
    ir->size += LOOP_SIZE;
  }
  if (ir->kind == GNEP_IR_SHARED)
    ir->size = 1;
  return ir;
}

gnep_ir *gnep_ir_make(gnep_pool *pool, gnep_ir_kind kind, gnep_op op, const gnep_ir *like, gnep_ir *a,
                      gnep_ir *b, gnep_ir *c) {
  gnep_ir *args[] = {a, b, c};
  int count = 0;
  while (count < GNEP_LENGTH(args) && args[count])
    count++;
  gnep_ir *ir = gnep_ir_new(pool, kind, count, like);
  ir->op = op;
  for (int i = 0; i < ir->count; i++)
    ir->args[i] = args[i];
  return gnep_ir_seal(ir);
}
