/* Finds a player's terms by searching up from their variables and down from their objective and constraints.
 *
 * Either direction alone can cost N for each of N players: a price has N users, a total has N parts. So the
 * two searches go level by level, always taking the cheaper step, and stop when they have passed each other.
 * By then every step of a path has been seen, since it starts below the upward front or ends above the
 * downward one. A forward and a backward pass over the terms seen keep those that lie on a whole path.
 *
 * All that treats a circle of equations as one row, with its rank for a level. Those on a path are then
 * opened. */
#include "runtime/game/view.h"

#include <stdlib.h>

enum { SHARED = 1, UP = 2, EXPANDED = 4, DOWN = 8, REACHED = 16, FEEDS = 32, NUMBERED = 64, OPENED = 128 };

/* A level in the high half and a node or a term in the low, so that keys sort by level. */
typedef GNEP_VECTOR(int64_t) keys;

struct gnep_search {
  gnep_pool *pool;
  unsigned char *flags; /* by row; cleared through `touched` */
  int *local;           /* by row, where NUMBERED */
  int *place;           /* by condition, where its circle is OPENED: in the view's */
  gnep_ints touched, pending;
  keys up, down; /* heaps, least first; `down` holds negated levels */
  keys seen;     /* terms, by their row's level */
};

static int64_t key(int level, int item) {
  return (int64_t)level * ((int64_t)1 << 32) + item;
}

static int key_level(int64_t packed) {
  return (int)(packed >> 32);
}

static int key_item(int64_t packed) {
  return (int)(packed & INT32_MAX);
}

static void heap_push(gnep_pool *pool, keys *heap, int64_t value) {
  GNEP_RESERVE(pool, *heap, 1);
  int i = heap->count++;
  for (; i > 0 && heap->at[(i - 1) / 2] > value; i = (i - 1) / 2)
    heap->at[i] = heap->at[(i - 1) / 2];
  heap->at[i] = value;
}

static void heap_pop(keys *heap) {
  int64_t last = heap->at[--heap->count];
  int i = 0;
  for (int child = 1; child < heap->count; i = child, child = 2 * i + 1) {
    child += child + 1 < heap->count && heap->at[child + 1] < heap->at[child];
    if (last <= heap->at[child])
      break;
    heap->at[i] = heap->at[child];
  }
  heap->at[i] = last;
}

static unsigned char *flags_of(const gnep_view *view, int row) {
  return &view->search->flags[row - view->game->variables];
}

/* Sets a row's flag, and says whether it is new. */
static inline bool mark(const gnep_view *view, int row, unsigned char flag) {
  unsigned char *flags = flags_of(view, row);
  if (*flags & flag)
    return false;
  if (!*flags)
    GNEP_PUSH(view->search->pool, view->search->touched, row);
  *flags |= flag;
  return true;
}

static inline int row_of(const gnep_game *game, int term) {
  const gnep_terms *table = &game->tables.at[game->table_of[term]];
  return table->row.at[term - table->first_term];
}

static inline int head_of(const gnep_view *view, int term) {
  return gnep_links_head(view->links, row_of(view->game, term));
}

static void find_shared(gnep_view *view) {
  const gnep_links *links = view->links;
  struct gnep_search *search = view->search;
  for (int j = view->first + view->count - 1; j >= view->first; j--)
    GNEP_PUSH(search->pool, search->pending, j);
  while (search->pending.count) {
    int node = search->pending.at[--search->pending.count];
    for (int u = links->first_use[node]; u < links->first_use[node + 1]; u++) {
      int row = head_of(view, links->use[u]), constraint = links->constraint_of[row - view->game->variables];
      if (!links->feeds_shared[row])
        break;
      if (!mark(view, row, SHARED))
        continue;
      if (constraint >= 0)
        GNEP_PUSH(search->pool, view->constraints, constraint);
      else
        GNEP_PUSH(search->pool, search->pending, row);
    }
  }
}

static void expand_up(gnep_view *view, int node) {
  const gnep_links *links = view->links;
  struct gnep_search *search = view->search;
  for (int u = links->first_use[node]; u < links->first_use[node + 1]; u++) {
    int row = head_of(view, links->use[u]), level = view->links->rank[row];
    bool used = links->first_use[row] < links->first_use[row + 1];
    if (used || *flags_of(view, row) & DOWN) /* an unused row matters only as one of the player's own roots */
      GNEP_PUSH(search->pool, search->seen, key(level, links->use[u]));
    if (used && mark(view, row, UP))
      heap_push(search->pool, &search->up, key(level, row));
  }
}

static void push_down(gnep_view *view, int row) {
  if (mark(view, row, DOWN) && view->links->first_child[row] < view->links->first_child[row + 1])
    heap_push(view->search->pool, &view->search->down, key(-view->links->rank[row], row));
}

/* Children below `lowest` need no visit: the upward search has expanded those that the player reaches. */
static void expand_down(gnep_view *view, int row, int lowest) {
  const gnep_links *links = view->links;
  const int *level = view->links->rank;
  for (int c = links->first_child[row];
       c < links->first_child[row + 1] && level[links->child[c].node] >= lowest; c++) {
    GNEP_PUSH(view->search->pool, view->search->seen, key(level[row], links->child[c].term));
    push_down(view, links->child[c].node);
  }
}

static void meet(gnep_view *view) {
  const gnep_links *links = view->links;
  struct gnep_search *search = view->search;
  while (search->up.count && search->down.count &&
         key_level(search->up.at[0]) < -key_level(search->down.at[0])) {
    int low = key_item(search->up.at[0]), high = key_item(search->down.at[0]),
        front = key_level(search->up.at[0]);
    int uses = links->first_use[low + 1] - links->first_use[low];
    bool up_is_cheaper = uses < links->first_child[high + 1] - links->first_child[high] &&
                         view->links->rank[links->child[links->first_child[high] + uses].node] >= front;
    heap_pop(up_is_cheaper ? &search->up : &search->down);
    if (up_is_cheaper) {
      mark(view, low, EXPANDED);
      expand_up(view, low);
    } else {
      expand_down(view, high, front);
    }
  }
}

static int ascending(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static void sort_keys(keys *list) {
  enum { SHORT_LIST = 24 }; /* up to about here, insertion costs less than qsort's calls */
  if (list->count > SHORT_LIST) {
    qsort(list->at, (size_t)list->count, sizeof *list->at, ascending);
    return;
  }
  for (int i = 1; i < list->count; i++) {
    int64_t moved = list->at[i];
    int j = i;
    for (; j > 0 && list->at[j - 1] > moved; j--)
      list->at[j] = list->at[j - 1];
    list->at[j] = moved;
  }
}

static inline bool reached(const gnep_view *view, const gnep_term *term, int k) {
  int node = gnep_links_head(view->links, term->leaf[k]);
  return gnep_links_pass(view->links, term->pattern, k) &&
         (node < view->game->variables ? node >= view->first && node < view->first + view->count
                                       : *flags_of(view, node) & REACHED);
}

static void keep_reached(gnep_view *view) {
  keys *seen = &view->search->seen;
  int kept = 0;
  for (int i = 0; i < seen->count; i++)
    if (*flags_of(view, head_of(view, key_item(seen->at[i]))) & (DOWN | EXPANDED))
      seen->at[kept++] = seen->at[i];
  seen->count = kept;
  sort_keys(seen);
  for (int i = 0; i < seen->count; i++) {
    if (i > 0 && seen->at[i] == seen->at[i - 1])
      continue;
    gnep_term term = gnep_game_term(view->game, key_item(seen->at[i]));
    for (int k = 0; k < term.pattern->leaves; k++)
      if (reached(view, &term, k)) {
        *flags_of(view, gnep_links_head(view->links, term.row)) |= REACHED;
        GNEP_PUSH(view->search->pool, view->terms, key_item(seen->at[i]));
        break;
      }
  }
}

static void keep_feeding(gnep_view *view) {
  int *terms = view->terms.at, kept = 0;
  for (int i = view->terms.count - 1; i >= 0; i--) {
    gnep_term term = gnep_game_term(view->game, terms[i]);
    if (!(*flags_of(view, gnep_links_head(view->links, term.row)) & FEEDS))
      terms[i] = -1;
    for (int k = 0; terms[i] >= 0 && k < term.pattern->leaves; k++) {
      int node = gnep_links_head(view->links, term.leaf[k]);
      if (node >= view->game->variables && reached(view, &term, k))
        *flags_of(view, node) |= FEEDS;
    }
  }
  for (int i = 0; i < view->terms.count; i++)
    if (terms[i] >= 0)
      terms[kept++] = terms[i];
  view->terms.count = kept;
}

static void see_term(gnep_view *view, int term) {
  GNEP_PUSH(view->search->pool, view->search->seen,
            key(view->game->level.at[row_of(view->game, term)], term));
}

/* Adds the conditions and the inner terms of the circles on the paths, and orders the terms by level. */
static void open_circles(gnep_view *view) {
  const gnep_circles *circles = view->links->circles;
  struct gnep_search *search = view->search;
  search->seen.count = 0;
  for (int i = 0; i < view->terms.count; i++) {
    int head = head_of(view, view->terms.at[i]);
    see_term(view, view->terms.at[i]);
    if (!mark(view, head, OPENED))
      continue;
    for (int k = circles->first_inner[head]; k < circles->first_inner[head + 1]; k++)
      see_term(view, circles->inner[k]);
    for (int k = circles->first_condition[head]; k < circles->first_condition[head + 1]; k++) {
      search->place[circles->conditions[k]] = view->conditions.count;
      GNEP_PUSH(search->pool, view->conditions, circles->conditions[k]);
    }
  }
  sort_keys(&search->seen);
  view->terms.count = 0;
  for (int i = 0; i < search->seen.count; i++)
    if (i == 0 || search->seen.at[i] != search->seen.at[i - 1])
      GNEP_PUSH(search->pool, view->terms, key_item(search->seen.at[i]));
}

static void number_rows(gnep_view *view) {
  for (int i = 0; i < view->terms.count; i++) {
    int row = row_of(view->game, view->terms.at[i]);
    if (mark(view, row, NUMBERED)) {
      view->search->local[row - view->game->variables] = view->count + view->rows.count;
      GNEP_PUSH(view->search->pool, view->rows, row);
    }
  }
}

static void add_root(gnep_view *view, int row) {
  mark(view, row, FEEDS);
  push_down(view, row);
}

void gnep_view_player(gnep_view *view, int player, bool with_shared) {
  const gnep_game *game = view->game;
  const gnep_links *links = view->links;
  struct gnep_search *search = view->search;
  while (search->touched.count)
    *flags_of(view, search->touched.at[--search->touched.count]) = 0;
  search->up.count = search->down.count = search->seen.count = search->pending.count = 0;
  view->terms.count = view->rows.count = view->constraints.count = view->conditions.count = 0;
  view->player = player;
  view->first = game->first_variable.at[player];
  view->count = game->first_variable.at[player + 1] - view->first;
  if (gnep_game_is_leader(game, player))
    return;

  for (int k = links->first_owned[player]; k < links->first_owned[player + 1]; k++)
    GNEP_PUSH(search->pool, view->constraints, links->owned[k]);
  if (with_shared)
    find_shared(view);
  add_root(view, game->objective.at[player]);
  for (int k = 0; k < view->constraints.count; k++)
    add_root(view, game->constraints.at[view->constraints.at[k]].row);
  for (int j = view->first; j < view->first + view->count; j++)
    expand_up(view, j);
  meet(view);
  keep_reached(view);
  keep_feeding(view);
  if (links->circles)
    open_circles(view);
  number_rows(view);

  int kept = 0;
  for (int k = 0; k < view->constraints.count; k++)
    if (*flags_of(view, game->constraints.at[view->constraints.at[k]].row) & NUMBERED)
      view->constraints.at[kept++] = view->constraints.at[k];
  view->constraints.count = kept;
}

int gnep_view_local(const gnep_view *view, int node) {
  if (node >= view->game->variables)
    return *flags_of(view, node) & NUMBERED ? view->search->local[node - view->game->variables] : -1;
  if (node >= view->first && node < view->first + view->count)
    return node - view->first;
  int head = gnep_links_head(view->links, node);
  if (head == node || !(*flags_of(view, head) & OPENED))
    return -1;
  return view->count + view->rows.count + view->search->place[view->links->condition_of[node]];
}

gnep_view *gnep_view_new(gnep_pool *pool, const gnep_game *game, const gnep_links *links) {
  gnep_view *view = GNEP_NEW(pool, gnep_view, 1);
  *view = (gnep_view){.game = game, .links = links, .search = GNEP_NEW(pool, struct gnep_search, 1)};
  view->search->pool = pool;
  view->search->flags = GNEP_NEW(pool, unsigned char, game->offset.count);
  view->search->local = GNEP_NEW(pool, int, game->offset.count);
  view->search->place = GNEP_NEW(pool, int, game->conditions.count);
  return view;
}
