package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/gcalb/gcalb/validation/internal/cases"
)

// resized returns the job of a case's unit cell in another repetition, given the case's own.
func (b *bench) resized(name string, own int, repeat ...int) (job, error) {
	c, err := cases.Load(b.root, name)
	if err != nil {
		return job{}, err
	}
	copies := 1
	for _, n := range repeat {
		copies *= n
	}
	list := strings.ReplaceAll(fmt.Sprint(repeat), " ", ",")
	return job{of: c.Scaled(float64(copies) / float64(own)), method: gcalb, overrides: []string{"cell.repeat=" + list}}, nil
}

// insulator is a case at one size, with the speed-up wanted over the release's planewaves.
type insulator struct {
	name   string
	own    int
	repeat []int
	goal   float64
}

func againstPlanewaves(insulators ...insulator) func(*bench) error {
	return func(b *bench) error {
		for _, i := range insulators {
			local, err := b.resized(i.name, i.own, i.repeat...)
			if err != nil {
				return err
			}
			current := local
			current.method = planewave
			released := current
			released.release = true
			runs, err := b.solve(local, released, current)
			if err != nil {
				return err
			}
			what := fmt.Sprint(i.name, " as ", i.repeat)
			b.show(speedUp(what+", the release's planewaves", runs[0], runs[1], atLeast(i.goal)))
			b.show(speedUp(what+", planewaves", runs[0], runs[2], target{}))
			b.show(memoryGrowth(what+", memory over the release's", runs[0], runs[1], atMost(1)))
		}
		return nil
	}
}

func sheetGrowth(b *bench) error {
	var jobs []job
	for _, side := range []int{sheetSide * 3 / 2, sheetSide * 3} {
		j, err := b.resized("sheet144", sheetSide*sheetSide, side, side)
		if err != nil {
			return err
		}
		jobs = append(jobs, j)
	}
	runs, err := b.solve(jobs...)
	if err != nil {
		return err
	}
	l := growth("time of 1,296 states over 324", runs[1].seconds, runs[0].seconds, atMost(5.5))
	l.wrong = runs[0].wrong || runs[1].wrong
	b.show(l)
	b.show(memory("1,296 states", runs[1], 8))
	return nil
}

// The repetitions of the cases chain256 and sheet144, and the states of the chain's unit cell.
const chainCopies, sheetSide, chainStates = 16, 4, 16

// chainGrowth times the chain at several sizes by both methods, and draws docs/size.svg.
func chainGrowth(b *bench) error {
	sizes := []struct {
		method, label string
		copies        []int
	}{{gcalb, "GC-ALB", []int{4, 16, 64, 256, 1024}}, {planewave, "planewaves", []int{4, 8, 16}}}
	var seconds, bytes []any
	for _, series := range sizes {
		var times, peaks plotter.XYs
		var before run
		for _, copies := range series.copies {
			j, err := b.resized("chain256", chainCopies, copies)
			if err != nil {
				return err
			}
			j.method = series.method
			runs, err := b.solve(j)
			if err != nil {
				return err
			}
			r, states := runs[0], copies*chainStates
			what := fmt.Sprintf("%s, %d states", series.label, states)
			b.show(line{what: what, ours: duration(r.seconds), wrong: r.wrong})
			if states >= 4096 {
				b.show(growth(what+", time over a quarter's", r.seconds, before.seconds, atMost(5)))
				b.show(memoryGrowth(what+", memory likewise", r, before, atMost(5)))
			}
			b.show(memory(what, r, 4))
			times, peaks = append(times, plotter.XY{X: float64(states), Y: r.seconds}), append(peaks, plotter.XY{X: float64(states), Y: r.peakBytes / (1 << 20)})
			before = r
		}
		seconds, bytes = append(seconds, series.label, times), append(bytes, series.label, peaks)
	}
	return drawGrowth(filepath.Join(b.root, "docs", "size.svg"), seconds, bytes)
}

// drawGrowth draws time and memory side by side, each from names and points in turn.
func drawGrowth(path string, seconds, bytes []any) error {
	const width, height = 560, 220
	canvas := vgsvg.New(width, height)
	for i, label := range []string{"Time (s)", "Peak memory (MiB)"} {
		p := plot.New()
		p.X.Label.Text, p.Y.Label.Text, p.Legend.Top, p.Legend.Left = "States of the insulating chain", label, true, true
		p.X.Scale, p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogScale{}, plot.LogTicks{Prec: -1}
		var ticks plot.ConstantTicks
		for states := 64; states <= 16384; states *= 4 {
			ticks = append(ticks, plot.Tick{Value: float64(states), Label: fmt.Sprint(states)})
		}
		p.X.Tick.Marker = ticks
		if err := plotutil.AddLinePoints(p, [][]any{seconds, bytes}[i]...); err != nil {
			return err
		}
		p.Y.Max *= 4 // room for the legend
		p.Draw(draw.Tiles{Rows: 1, Cols: 2}.At(draw.New(canvas), i, 0))
	}
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(svg.String()), 0o666)
}
