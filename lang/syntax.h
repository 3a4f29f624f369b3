/* The syntax tree. Every node has a span. Lists are linked through `next`, in source order.
 * No expression is nested deeper than GNEP_MOST_NESTING, so passes may recurse. */
#ifndef GNEP_SYNTAX_H
#define GNEP_SYNTAX_H

#include "lang/diagnostics.h"

enum { GNEP_MOST_NESTING = 1000 };

typedef enum {
  GNEP_EXPR_NUMBER,        /* text, as strtod reads it in the C locale */
  GNEP_EXPR_STRING,        /* text, without its quotes */
  GNEP_EXPR_NAME,          /* text */
  GNEP_EXPR_SUBSCRIPT,     /* text[items] */
  GNEP_EXPR_CALL,          /* text(items) */
  GNEP_EXPR_REDUCE,        /* text(items for binders) */
  GNEP_EXPR_PATH,          /* item.item, two or more NAMEs or SUBSCRIPTs */
  GNEP_EXPR_TUPLE,         /* (items), two or more */
  GNEP_EXPR_LIST,          /* [items] */
  GNEP_EXPR_SET,           /* {items} */
  GNEP_EXPR_MAP,           /* {item: item, ...}: keys and values in turn */
  GNEP_EXPR_COMPREHENSION, /* {item for binders} */
  GNEP_EXPR_RANGE,         /* item..item */
  GNEP_EXPR_IF,            /* if item then item else item */
  GNEP_EXPR_OR,
  GNEP_EXPR_AND,
  GNEP_EXPR_NOT,
  GNEP_EXPR_COMPARE, /* two items or a chain of more; each after the first has its `comparison` */
  GNEP_EXPR_IN,
  GNEP_EXPR_ADD, /* any number of items, flat; a - b is a + (-b) */
  GNEP_EXPR_NEGATE,
  GNEP_EXPR_MULTIPLY,
  GNEP_EXPR_DIVIDE,
  GNEP_EXPR_POWER
} gnep_expr_kind;

static inline bool gnep_expr_is_condition(gnep_expr_kind kind) {
  return kind >= GNEP_EXPR_OR && kind <= GNEP_EXPR_IN;
}

static inline bool gnep_expr_is_arithmetic(gnep_expr_kind kind) {
  return kind >= GNEP_EXPR_ADD && kind <= GNEP_EXPR_POWER;
}

typedef enum {
  GNEP_LESS,
  GNEP_AT_MOST,
  GNEP_EQUAL,
  GNEP_UNEQUAL,
  GNEP_AT_LEAST,
  GNEP_GREATER
} gnep_comparison;

typedef struct gnep_expr gnep_expr;

/* Each binder is an expression: IN, whose left side is a NAME or a TUPLE of NAMEs, or anything else (a set,
 * or one subscript of a variable). No binders at all is {0}. */
typedef struct {
  gnep_expr *items;
  int count;
  gnep_expr *condition; /* or NULL */
} gnep_binders;

struct gnep_expr {
  gnep_expr_kind kind;
  gnep_comparison comparison; /* how the item before this one in a COMPARE relates to it */
  gnep_span span;
  const char *text;
  gnep_expr *items, *next;
  int count, depth; /* of items; of nesting below this node */
  gnep_binders binders;
};

typedef enum {
  GNEP_STATEMENT_IMPORT,    /* value: a NAME or a STRING */
  GNEP_STATEMENT_SET,       /* name = value; the value is optional */
  GNEP_STATEMENT_PARAM,     /* name[binders] = value default fallback; both are optional */
  GNEP_STATEMENT_LET,       /* name[binders] = value */
  GNEP_STATEMENT_FUNCTION,  /* let name(names) = value */
  GNEP_STATEMENT_PLAYER,    /* name[binders] { members } */
  GNEP_STATEMENT_SHARED,    /* name[binders]: value */
  GNEP_STATEMENT_EQUATION,  /* name[binders]: value perp partner */
  GNEP_STATEMENT_REPORT,    /* names; a LET among the members defines each that has a formula */
  GNEP_STATEMENT_VARIABLE,  /* name[binders] >= lower, <= upper, start start */
  GNEP_STATEMENT_MINIMIZE,  /* value */
  GNEP_STATEMENT_MAXIMIZE,  /* value */
  GNEP_STATEMENT_CONSTRAINT /* subject to name[binders]: value */
} gnep_statement_kind;

/* The value of a constraint, shared or not, is a COMPARE: two items with <=, >= or ==, or three with <= twice
 * or >= twice; that of an equation has two items. Optional parts are NULL; a statement with no name has its
 * keyword as `name_span`. */
typedef struct gnep_statement {
  gnep_statement_kind kind;
  gnep_span span, name_span;
  const char *name;
  gnep_binders binders;
  gnep_expr *value, *fallback, *lower, *upper, *start;
  gnep_expr *partner; /* a NAME or a SUBSCRIPT */
  bool leads;         /* the player is a `leader` */
  gnep_expr *names;   /* a list of NAMEs */
  struct gnep_statement *members, *next;
} gnep_statement;

/* The statements of a source. Faults go to `notes`; what parsed around them is still returned. */
gnep_statement *gnep_parse(gnep_allocator memory, const gnep_source *source, gnep_notes *notes);

/* Writes the tree, indented, with positions. */
void gnep_syntax_print(const gnep_statement *statements, void (*write)(void *sink, const char *text),
                       void *sink);

#endif
