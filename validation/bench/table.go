package main

import (
	"fmt"
	"math"
)

// target is the interval that a ratio should lie in. The zero value is no target.
type target struct {
	low, high float64
	text      string
}

// atLeast returns no target for zero.
func atLeast(ratio float64) target {
	if ratio == 0 {
		return target{}
	}
	return target{ratio, math.Inf(1), fmt.Sprint("≥ ", ratio)}
}

func atMost(ratio float64) target { return target{0, ratio, fmt.Sprint("≤ ", ratio)} }

// line is one ratio. A speed-up is the other's time over ours; a growth is ours over the other.
type line struct {
	what, ours, other string
	ratio             float64
	target            target
	// wrong marks a time whose answer was outside its limits.
	wrong bool
}

func speedUp(what string, ours, other run, t target) line {
	return line{what, duration(ours.seconds), duration(other.seconds), other.seconds / ours.seconds, t, ours.wrong || other.wrong}
}

func growth(what string, ours, other float64, t target) line {
	return line{what: what, ours: duration(ours), other: duration(other), ratio: ours / other, target: t}
}

func memory(what string, ours run, limit float64) line {
	used := ours.peakBytes / (1 << 30)
	return line{what + ", peak memory", fmt.Sprintf("%.2f GiB", used), fmt.Sprint(limit, " GiB"), used / limit, atMost(1), ours.wrong}
}

func memoryGrowth(what string, ours, other run, t target) line {
	gibibytes := func(r run) string { return fmt.Sprintf("%.2f GiB", r.peakBytes/(1<<30)) }
	return line{what, gibibytes(ours), gibibytes(other), ours.peakBytes / other.peakBytes, t, ours.wrong || other.wrong}
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return fmt.Sprintf("%.1f µs", seconds*1e6)
	case seconds < 1:
		return fmt.Sprintf("%.1f ms", seconds*1e3)
	}
	return fmt.Sprintf("%.2f s", seconds)
}

const columns = "  %-48s %10s %10s %7s %6s  %s\n"

func (b *bench) heading(title string) {
	b.printf("\n%s\n"+columns, title, "", "ours", "other", "ratio", "target", "verdict")
}

func (b *bench) show(l line) {
	var verdict string
	switch {
	case l.wrong:
		verdict = "INACCURATE"
		b.misses++
	case l.target == target{}:
	case l.target.low <= l.ratio && l.ratio <= l.target.high:
		verdict = "met"
		b.met++
	default:
		verdict = "MISSED"
		b.misses++
	}
	var ratio string
	if l.other != "" {
		ratio = fmt.Sprintf("%.2f", l.ratio)
	}
	b.printf(columns, l.what, l.ours, l.other, ratio, l.target.text, verdict)
}

func (b *bench) note(format string, arguments ...any) { b.printf("      "+format+"\n", arguments...) }

func (b *bench) printf(format string, arguments ...any) {
	_, _ = fmt.Fprintf(b.out, format, arguments...) // there is nowhere to report a failure to print
}
