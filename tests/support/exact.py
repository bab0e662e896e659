"""Exact solutions of the Saint-Venant equations, in SI units."""
from math import acos, hypot, sin, sqrt

G = 9.81


def bisect(function, low, high):
    sign = function(low) > 0
    while abs(high - low) > 1e-13 * abs(high):
        middle = (low + high) / 2
        if (function(middle) > 0) == sign:
            low = middle
        else:
            high = middle
    return high


def mean_error(computed, expected):
    """The mean absolute error of [(x, value), ...], over the mean size of what is expected."""
    return (sum(abs(value - expected(x)) for x, value in computed)
            / sum(abs(expected(x)) for x, _ in computed))


def stoker(high, low):
    """Depth against x/t after a dam break in a flat, wide channel. `low` may be 0 (Ritter)."""
    wave = sqrt(G * high)

    def bore_velocity(depth):
        return (depth - low) * sqrt(G / 2 * (1 / depth + 1 / low))

    middle, front = 0, 2 * wave
    if low:
        middle = bisect(lambda h: 2 * (wave - sqrt(G * h)) - bore_velocity(h), low, high)
        front = middle * bore_velocity(middle) / (middle - low)
    return lambda s: low if s > front else min(high, max(middle, (2 * wave - s) ** 2 / (9 * G)))


class Section:
    """Steady hydraulics, from a shape's area, top width, perimeter and moment."""

    def conveyance(self, depth):
        radius = self.area(depth) / self.perimeter(depth)
        return self.area(depth) * radius ** (2 / 3) / self.manning

    def froude(self, discharge, depth):
        return discharge * sqrt(self.top_width(depth) / (G * self.area(depth) ** 3))

    def energy(self, discharge, depth):
        return depth + (discharge / self.area(depth)) ** 2 / (2 * G)

    def force(self, discharge, depth):
        return discharge**2 / self.area(depth) + G * self.moment(depth)

    def normal_depth(self, discharge, slope):
        return bisect(lambda h: self.conveyance(h) * sqrt(slope) - discharge, 1e-9, 1e3)

    def critical_depth(self, discharge):
        return bisect(lambda h: self.froude(discharge, h) - 1, 1e-9, 1e3)

    def backwater(self, discharge, slope, depth, distance, steps=400):
        """The depth so far downstream (upstream if negative), by the midpoint rule."""
        def gradient(h):
            friction = (discharge / self.conveyance(h)) ** 2
            return (slope - friction) / (1 - self.froude(discharge, h) ** 2)

        for _ in range(steps):
            depth += distance / steps * gradient(depth + distance / steps / 2 * gradient(depth))
        return depth


class Trapezoid(Section):
    def __init__(self, width, side_slope=0, manning=0):
        self.width, self.side, self.manning = width, side_slope, manning

    def area(self, depth):
        return depth * (self.width + self.side * depth)

    def top_width(self, depth):
        return self.width + 2 * self.side * depth

    def perimeter(self, depth):
        return self.width + 2 * depth * hypot(1, self.side)

    def moment(self, depth):
        return depth**2 * (self.width / 2 + self.side * depth / 3)


class Circle(Section):
    """Above its crown the depth is a pressure head."""

    def __init__(self, diameter, manning):
        self.diameter, self.manning = diameter, manning

    def angle(self, depth):
        return 2 * acos(1 - 2 * min(depth / self.diameter, 1))

    def area(self, depth):
        return self.diameter**2 / 8 * (self.angle(depth) - sin(self.angle(depth)))

    def top_width(self, depth):
        return self.diameter * sin(self.angle(depth) / 2)

    def perimeter(self, depth):
        return self.diameter * self.angle(depth) / 2
