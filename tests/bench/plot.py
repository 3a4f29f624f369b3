"""Time against size, on logarithmic axes, as SVG."""
import math

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 680, 380, 70, 130, 20, 50
COLOURS = ["#0b6fb8", "#c4510a", "#1b7f4b", "#666666"]


def decades(values):
    return range(math.floor(math.log10(min(values))), math.ceil(math.log10(max(values))) + 1)


def scaling_svg(curves):
    """`curves` maps a name to its (size, seconds) points."""
    across = decades([size for points in curves.values() for size, _ in points])
    up = decades([seconds for points in curves.values() for _, seconds in points])

    def x(size):
        return LEFT + (math.log10(size) - across[0]) / (len(across) - 1) * (WIDTH - LEFT - RIGHT)

    def y(seconds):
        return HEIGHT - BOTTOM - (math.log10(seconds) - up[0]) / (len(up) - 1) * (HEIGHT - TOP - BOTTOM)

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" '
             'font-family="sans-serif" font-size="13">', '<rect width="100%" height="100%" fill="white"/>']
    for size in (10**k for k in across):
        parts.append(f'<path d="M{x(size):.0f} {TOP}V{HEIGHT - BOTTOM}" stroke="#ddd"/>'
                     f'<text x="{x(size):.0f}" y="{HEIGHT - BOTTOM + 18}" text-anchor="middle">'
                     f'{size:,}</text>')
    for seconds in (10**k for k in up):
        parts.append(f'<path d="M{LEFT} {y(seconds):.0f}H{WIDTH - RIGHT}" stroke="#ddd"/>'
                     f'<text x="{LEFT - 8}" y="{y(seconds) + 4:.0f}" text-anchor="end">{seconds:g} s</text>')
    parts.append(f'<text x="{(LEFT + WIDTH - RIGHT) // 2}" y="{HEIGHT - 8}" text-anchor="middle">'
                 'firms (fishery: seasons)</text>')
    for row, ((name, points), colour) in enumerate(zip(curves.items(), COLOURS)):
        line = " ".join(f"{x(size):.0f},{y(seconds):.0f}" for size, seconds in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x(size):.0f}" cy="{y(seconds):.0f}" r="3" fill="{colour}"/>'
                  for size, seconds in points]
        parts.append(f'<text x="{WIDTH - RIGHT + 12}" y="{TOP + 14 + 20 * row}" fill="{colour}">'
                     f'{name}</text>')
    return "\n".join(parts) + "\n</svg>\n"
