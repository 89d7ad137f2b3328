"""Draws docs/engines.svg from the first table of docs/performance.md. With --check, only tells whether it is current."""

from __future__ import annotations

import math
import sys
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).resolve().parents[1] / "docs"
WIDTH, HEIGHT = 560, 280
LEFT, RIGHT, TOP, BOTTOM = 58, 536, 22, 228
SLOWEST = 1000
LEAST_RIGHT = 60
INK, FAINT, OURS = "#444c56", "#e1e4e8", "#0b6bcb"


class Engine(NamedTuple):
    name: str
    time: float
    percent_right: float


def engines() -> list[Engine]:
    table = (DOCS / "performance.md").read_text().split("\n| Engine |")[1].split("\n\n")[0]
    rows = [[cell.split()[0] for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    return [Engine(name, float(time), float(right.rstrip("%"))) for name, time, right, *_ in rows]


def x_of(time: float) -> float:
    return LEFT + 20 + (RIGHT - LEFT - 20) * math.log(time) / math.log(SLOWEST)


def y_of(percent: float) -> float:
    return BOTTOM - (BOTTOM - TOP) * (percent - LEAST_RIGHT) / (100 - LEAST_RIGHT)


def text(x: float, y: float, words: str, style: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def axes() -> list[str]:
    parts = []
    for percent in range(LEAST_RIGHT, 101, 10):
        parts.append(f'<path d="M{LEFT} {y_of(percent):.0f}H{RIGHT}" stroke="{FAINT}"/>')
        parts.append(text(LEFT - 6, y_of(percent) + 4, f"{percent}%", 'text-anchor="end"'))
    for time in 1, 10, 100, SLOWEST:
        parts.append(f'<path d="M{x_of(time):.0f} {TOP}V{BOTTOM}" stroke="{FAINT}"/>')
        parts.append(text(x_of(time), BOTTOM + 18, f"{time}×"))
    parts.append(text((LEFT + RIGHT) / 2, HEIGHT - 12, "Time, as a multiple of ifcmesh's (less is better)"))
    parts.append(text(-(TOP + BOTTOM) / 2, 16, "Elements right", 'text-anchor="middle" transform="rotate(-90)"'))
    return parts


def mark(engine: Engine) -> str:
    x, y = x_of(engine.time), y_of(engine.percent_right)
    style = f'fill="{OURS}" font-weight="bold"' if engine.name == "ifcmesh" else f'fill="{INK}"'
    label = text(x, y + (-10 if engine.percent_right < LEAST_RIGHT + 5 else 19), engine.name)
    return f'<g {style}><circle cx="{x:.0f}" cy="{y:.0f}" r="5"/>{label}</g>'


def chart() -> str:
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'font-family="sans-serif" font-size="12" fill="{INK}">'
    )
    paper = f'<rect width="{WIDTH}" height="{HEIGHT}" rx="6" fill="#fff"/>'
    return "\n".join([head, paper, *axes(), *map(mark, engines()), "</svg>\n"])


if __name__ == "__main__":
    target = DOCS / "engines.svg"
    if sys.argv[1:] != ["--check"]:
        target.write_text(chart(), encoding="utf-8")
    elif target.read_text(encoding="utf-8") != chart():
        raise SystemExit(f"{target.name} is out of date: run benches/chart.py")
