"""How a radiograph's time grows, as figures and as a plot."""

import math
import os

import support
from timing import (BEAM, cube_of_polynomials, curvilinear_grid, release, resident_bytes, seconds,
                    time_views)

WIDTH, HEIGHT, LEFT, TOP = 250, 200, 60, 30
DECADES = (0, 4)  # of milliseconds


def peak_bytes(reset=False):
    if reset:
        with open("/proc/self/clear_refs", "w") as file:
            file.write("5")
    with open("/proc/self/status") as lines:
        return 1024 * next(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))


def against_cells():
    for n in (22, 46, 100, 216):
        radiograph = support.radiograph(curvilinear_grid(n), BEAM)
        before = resident_bytes()
        peak_bytes(reset=True)
        first = seconds(radiograph.UpdatePipeline)
        peak, kept = peak_bytes() - before, resident_bytes() - before
        time, decade = time_views(radiograph, 3), math.log10(n ** 3)
        print(f"  {n ** 3:,} hexahedra: the first view {first:.2f} s,"
              f" the next {1000 * time:.0f} ms;"
              f" {peak / 1e6:.0f} MB at the peak, {kept / 1e6:.0f} MB kept", flush=True)
        yield decade, f"10<tspan dy='-5' font-size='9'>{decade:.0f}</tspan>", time
        release(radiograph)


def against_degree():
    for degree in range(9):
        radiograph = support.radiograph(cube_of_polynomials(21, degree), BEAM)
        yield degree, degree, time_views(radiograph, 3)
        release(radiograph)


def against_pixels():
    radiograph = support.radiograph(cube_of_polynomials(21, 3), BEAM)
    for side in (128, 256, 512, 1024, 2048):
        radiograph.Resolution = [side, side]
        yield math.log2(side), side, time_views(radiograph, 3)
    release(radiograph)


def draw_panel(number, title, rows):
    def place(x, time):
        return (10 + (WIDTH - 20) * (x - rows[0][0]) / (rows[-1][0] - rows[0][0]),
                HEIGHT * (DECADES[1] - math.log10(1000 * time)) / (DECADES[1] - DECADES[0]))
    parts = [f"<text x='{WIDTH / 2}' y='{HEIGHT + 38}'>{title}</text>"]
    for decade in range(DECADES[0], DECADES[1] + 1):
        y = place(0, 10 ** (decade - 3))[1]
        parts.append(f"<path d='M0 {y}h{WIDTH}' stroke='#ddd'/>")
        if number == 0:
            parts.append(f"<text x='-6' y='{y + 4}' text-anchor='end'>{10 ** decade:,}</text>")
    points = [place(x, time) for x, _, time in rows]
    parts.append("<polyline fill='none' stroke='#1f5fa8' stroke-width='2' points='%s'/>"
                 % " ".join("%.1f,%.1f" % point for point in points))
    for (x, y), (_, label, _) in zip(points, rows):
        parts.append(f"<circle cx='{x:.1f}' cy='{y:.1f}' r='3' fill='#1f5fa8'/>"
                     f"<text x='{x:.1f}' y='{HEIGHT + 18}'>{label}</text>")
    return f"<g transform='translate({LEFT + number * (WIDTH + 30)} {TOP})'>{''.join(parts)}</g>\n"


def scaling():
    """A radiograph's time against cells, degree and pixels. It writes build/scaling.svg."""
    panels = {"Curvilinear hexahedra": list(against_cells()),
              "Degree, of 55,566 tetrahedra": list(against_degree()),
              "Pixels a side, of the cubic ones": list(against_pixels())}
    for title, rows in list(panels.items())[1:]:
        print(f"  {title}:", ", ".join(f"{label}: {1000 * time:.0f} ms" for _, label, time in rows))
    with open(os.path.join(support.ROOT, "build", "scaling.svg"), "w") as file:
        file.write("<svg xmlns='http://www.w3.org/2000/svg' width='900' height='280' font-size='12'"
                   " font-family='sans-serif' text-anchor='middle'>\n"
                   "<rect width='900' height='280' fill='white'/>"
                   "<text x='10' y='16' text-anchor='start'>Milliseconds a view</text>\n")
        file.writelines(draw_panel(number, *panel) for number, panel in enumerate(panels.items()))
        file.write("</svg>\n")
