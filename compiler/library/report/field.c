/* Marching squares. A region's edge is found by bisection, as its function may be far from linear there. */
#include "compiler/library/report/field.h"

enum { CORNERS = 4, BISECTIONS = 6 };

typedef struct {
  gnep_xy at;
  double value;
} node;

static gnep_xy position(const gnep_field *field, int column, int row) {
  return (gnep_xy){gnep_extent_at(field->x, (double)column / field->steps),
                   gnep_extent_at(field->y, (double)row / field->steps)};
}

void gnep_field_sample(gnep_pool *pool, gnep_field *field) {
  int side = field->steps + 1;
  field->values = gnep_alloc(pool, side * side, sizeof *field->values);
  for (int i = 0; i < side * side; i++)
    field->values[i] = field->function(field->context, position(field, i % side, i / side));
}

/* Anticlockwise from the lower left, and that one again. Returns how many are at or above the level. */
static int read_cell(const gnep_field *field, int column, int row, double level, node corners[CORNERS + 1]) {
  int above = 0;
  for (int i = 0; i < CORNERS; i++) {
    int right = column + (i == 1 || i == 2), up = row + i / 2;
    corners[i] = (node){position(field, right, up), field->values[up * (field->steps + 1) + right]};
    above += corners[i].value >= level;
  }
  corners[CORNERS] = corners[0];
  return above;
}

static gnep_xy between(gnep_xy one, gnep_xy other, double share) {
  return (gnep_xy){one.x + share * (other.x - one.x), one.y + share * (other.y - one.y)};
}

static gnep_xy find_edge(const gnep_field *field, gnep_xy inside, gnep_xy outside) {
  for (int i = 0; i < BISECTIONS; i++) {
    gnep_xy middle = between(inside, outside, 0.5);
    *(field->function(field->context, middle) >= 0 ? &inside : &outside) = middle;
  }
  return inside;
}

static void fill_part(const gnep_field *field, gnep_plot *plot, const node *corners) {
  gnep_xy outline[2 * CORNERS];
  int count = 0;
  for (const node *each = corners; each < corners + CORNERS; each++) {
    bool is_inside = each->value >= 0;
    if (is_inside)
      outline[count++] = each->at;
    if (is_inside != (each[1].value >= 0))
      outline[count++] = find_edge(field, each[!is_inside].at, each[is_inside].at);
  }
  gnep_path_polygon(plot, outline, count);
}

/* Whole cells that follow one another in a row make one box. */
bool gnep_field_region(const gnep_field *field, gnep_plot *plot) {
  bool is_any = false;
  for (int row = 0; row < field->steps; row++)
    for (int column = 0, first = 0; column <= field->steps; column++) {
      node corners[CORNERS + 1];
      int inside = column < field->steps ? read_cell(field, column, row, 0, corners) : 0;
      is_any |= inside > 0;
      if (inside == CORNERS)
        continue;
      gnep_xy low = position(field, first, row), high = position(field, column, row + 1);
      if (first < column)
        gnep_path_box(plot, (gnep_extent){low.x, high.x}, (gnep_extent){low.y, high.y});
      if (inside)
        fill_part(field, plot, corners);
      first = column + 1;
    }
  return is_any;
}

static void cross_cell(const gnep_field *field, gnep_plot *plot, const node *corners, double level,
                       gnep_field_function mask) {
  gnep_xy crossings[CORNERS];
  int count = 0;
  for (const node *each = corners; each < corners + CORNERS; each++) {
    if (!isfinite(each->value))
      return;
    if ((each->value >= level) != (each[1].value >= level))
      crossings[count++] =
          between(each->at, each[1].at, (level - each->value) / (each[1].value - each->value));
  }
  for (int i = 0; i + 1 < count; i += 2)
    if (!mask || mask(field->context, between(crossings[i], crossings[i + 1], 0.5)) >= 0) {
      gnep_path_break(plot);
      gnep_path_to(plot, crossings[i].x, crossings[i].y);
      gnep_path_to(plot, crossings[i + 1].x, crossings[i + 1].y);
    }
}

void gnep_field_contour(const gnep_field *field, gnep_plot *plot, double level, gnep_field_function mask) {
  for (int row = 0; row < field->steps; row++)
    for (int column = 0; column < field->steps; column++) {
      node corners[CORNERS + 1];
      if (read_cell(field, column, row, level, corners) % CORNERS)
        cross_cell(field, plot, corners, level, mask);
    }
}
