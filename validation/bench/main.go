// Bench measures the project's speed and memory targets, each as a ratio within one run.
//
//	go run ./validation/bench [-threads N] [-peers=false] [NAME...]
//
// Without names it runs all entries but the slow ones; -list shows them. It exits with status 1 if
// a target is missed or an entry fails. A time counts only if the answer is within its case's limits.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
)

type entry struct {
	name, about string
	// slow entries take more than about five minutes, and run only when named.
	slow bool
	run  func(*bench) error
}

var entries = []entry{
	{"product", "matrix product against OpenBLAS", false, matrixProduct},
	{"multiplier", "Fourier multiplier against FFTW", false, fourierMultiplier},
	{"hf1d", "against solve.py", false, race{name: "hf1d", planewave: 5, gcalb: 1}.run},
	{"wells2d", "against solve.py", false, race{name: "wells2d", planewave: 5, gcalb: 3}.run},
	{"wells3d", "against solve.py; memory", false, race{name: "wells3d", planewave: 5, gcalb: 3, gibibytes: 1.5}.run},
	{"hf2d", "against solve.py", false, race{name: "hf2d", planewave: 5, gcalb: 1}.run},
	{"hf3d", "against Quantum ESPRESSO at 50 Ry", false, race{name: "hf3d", cutoff: 50, planewave: 2}.run},
	{"si8", "against Quantum ESPRESSO at 100 Ry", false, race{name: "si8", cutoff: 100, planewave: 24, gcalb: 7, totalLimit: 1e-5}.run},
	{"methods", "GC-ALB against planewave, on the deck's grid and the coarsest as accurate", false, methods},
	{"inner-steps", "inner steps of hf1d-long against those of its unit cell", false, innerSteps},
	{"scaling", "times and memory from wells2d-x3 to wells2d-x6", false, scaling},
	{"threads", "two threads against one", false, twoThreads},
	{"ranks", "two MPI ranks against one", false, twoRanks},
	{"release", "time over the release's, by both methods", false, againstRelease("hf1d", "hf2d", "hf3d", "wells2d", "wells3d", "wells2d-x3", "si8")},
	{"gains", "si8 and the 2D wells against the release", false, gainsOverRelease(gain{"si8", planewave, planewave, 2},
		gain{"si8", gcalb, gcalb, 4}, gain{"wells2d-x3", gcalb, planewave, 3}, gain{"wells2d-x6", gcalb, planewave, 10})},
	{"gains-large", "si64 against the release's planewaves", true, gainsOverRelease(gain{"si64", planewave, planewave, 2.5}, gain{"si64", gcalb, planewave, 1})},
	{"release-large", "the same for hf1d-long and si64", true, againstRelease("hf1d-long", "si64")},
	{"chain256", "local orbitals against planewaves", false, againstPlanewaves(insulator{"chain256", chainCopies, []int{chainCopies}, 5})},
	{"insulators", "the same for 512 states of the chain, the sheet and the solid", true, againstPlanewaves(
		insulator{"chain256", chainCopies, []int{2 * chainCopies}, 25}, insulator{"sheet144", sheetSide * sheetSide, []int{sheetSide, sheetSide}, 3},
		insulator{"solid108", 27, []int{3, 3, 3}, 1})},
	{"size", "the chain from 64 to 16,384 states; draws docs/size.svg", true, chainGrowth},
	{"sheets", "the sheet from 324 to 1,296 states", true, sheetGrowth},
	{"crossover", "GC-ALB against planewave on the 2D wells repeated 1 to 4 times", true, crossover},
	{"wells2d-x3", "against solve.py", true, race{name: "wells2d-x3", gcalb: 25}.run},
	{"hf1d-long", "against solve.py", true, race{name: "hf1d-long", planewave: 10, gcalb: 10}.run},
	{"s2", "unrestricted, against Quantum ESPRESSO, each to 1e-5 hartree an atom", true, convergedRace{name: "s2", planewave: 5}.run},
	{"si2-pbe", "against Quantum ESPRESSO, each to 1e-5 hartree an atom", true, convergedRace{name: "si2-pbe", planewave: 2}.run},
	{"si2-hf", "the same for Hartree-Fock", true, convergedRace{name: "si2-hf", planewave: 8, gcalb: 2}.run},
	{"si2-hse06", "the same for HSE06", true, convergedRace{name: "si2-hse06", planewave: 8, gcalb: 2}.run},
	{"si2-hf-k4", "si2-hf on a 4×4×4 mesh", true, convergedRace{name: "si2-hf", mesh: 4, planewave: 8, gcalb: 2}.run},
	{"si2-hse06-k4", "si2-hse06 on a 4×4×4 mesh", true, convergedRace{name: "si2-hse06", mesh: 4, planewave: 8, gcalb: 2}.run},
	{"si64", "planewave against Quantum ESPRESSO at 34 Ry; memory", true, si64.only(planewave)},
	{"si64-gcalb", "GC-ALB against Quantum ESPRESSO at 34 Ry", true, si64.only(gcalb)},
}

var si64 = race{name: "si64", cutoff: 34, planewave: 4, gibibytes: 4}

func main() {
	b := &bench{out: os.Stdout}
	list := flag.Bool("list", false, "list the entries")
	flag.IntVar(&b.threads, "threads", runtime.GOMAXPROCS(0), "threads for gcalb and its peers")
	flag.BoolVar(&b.peers, "peers", true, "run solve.py and Quantum ESPRESSO; without them only gcalb's side is shown")
	flag.StringVar(&b.python, "python", "/usr/bin/python3", "a Python with SciPy and pyFFTW")
	flag.Parse()
	if *list {
		for _, e := range entries {
			b.printf("%-13s %s%s\n", e.name, e.about, map[bool]string{true: " (slow: only when named)"}[e.slow])
		}
		return
	}
	if err := b.runAll(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func choose(names []string) ([]entry, error) {
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.slow }), nil
	}
	var chosen []entry
	for _, name := range names {
		i := slices.IndexFunc(entries, func(e entry) bool { return e.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no entry %q: see -list", name)
		}
		chosen = append(chosen, entries[i])
	}
	return chosen, nil
}

func (b *bench) runAll(names []string) (err error) {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	var stop context.CancelFunc
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.scratch, err = os.MkdirTemp("", "gcalb-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	root, _, err := b.execute("go", "list", "-m", "-f", "{{.Dir}}")
	if err != nil {
		return fmt.Errorf("run this inside the checkout: %w", err)
	}
	b.root = strings.TrimSpace(string(root))

	b.printf("%s, %s/%s, %d threads, %s\n", processorName(), runtime.GOOS, runtime.GOARCH, b.threads, runtime.Version())
	for _, e := range chosen {
		b.heading(e.name + ": " + e.about)
		if err := e.run(b); err != nil {
			if b.ctx.Err() != nil {
				return b.ctx.Err()
			}
			b.misses++
			b.printf("  FAILED: %v\n", err)
		}
	}
	b.printf("\n%d targets met, %d missed or failed\n", b.met, b.misses)
	if b.misses > 0 {
		return errors.New("not all targets are met")
	}
	return nil
}

func processorName() string {
	text, _ := os.ReadFile("/proc/cpuinfo") // absent on other systems
	for line := range strings.Lines(string(text)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return "unknown processor"
}
