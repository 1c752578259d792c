//go:build unix && !mpi

package main

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gcalb/gcalb/scf"
)

// stepsFrom counts the outer steps from first on, and their inner steps.
func stepsFrom(result scf.Result, first int) (count int) {
	for _, step := range result.History() {
		if step.Outer >= first {
			count += 1 + step.InnerSteps
		}
	}
	return count
}

// savedSteps returns the number of outer steps in a folder's checkpoint, which must be sound if it exists.
func savedSteps(t *testing.T, folder string) int {
	data, err := os.ReadFile(filepath.Join(folder, checkpointName))
	if os.IsNotExist(err) {
		return 0
	}
	checkpoint, err := scf.ReadCheckpoint(strings.NewReader(string(data)), int64(len(data)))
	must(t, err)
	return len(checkpoint.History)
}

func TestKilledAtRandomMomentsARunResumes(t *testing.T) {
	// The deck stops at a relative change of 1e-9 in an exchange energy of about 3, and where within
	// that a run ends depends on its path.
	const kills, tolerance = 10, 1e-8
	chain := exampleDeck(t, "hf1d")
	for seed, c := range []struct{ name, deck, setting string }{
		{"gcalb", chain, "projector.method=gcalb"},
		{"planewave", chain, "projector.method=planewave"},
		{"local", chain, "projector.solver=local"},
		{"spin", "testdata/decks/lithium.toml", "projector.method=planewave"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			run := []string{"run", c.deck, "--set", c.setting, "--threads=1"}
			whole := gcalb(t, append(run, "--json")...).result()
			stepTime := whole.Timings.Total / float64(len(whole.SCF)) * float64(time.Second)
			midway := 0
			for range kills {
				folder := t.TempDir()
				args := slices.Concat(run, []string{"--out", folder, "--figures=none"})
				victim := gcalb(t, args...)
				if step := random.IntN(len(whole.SCF)+2) - 1; step < 0 {
					must(t, victim.Start())
				} else {
					victim.startUntil(strconv.Itoa(step))
				}
				time.Sleep(time.Duration(2 * random.Float64() * stepTime))
				_ = victim.Process.Kill() // it may just have finished
				_ = victim.Wait()

				if text, err := os.ReadFile(filepath.Join(folder, resultName)); err == nil && !json.Valid(text) {
					t.Errorf("%s is there in part", resultName)
				}
				saved := savedSteps(t, folder)
				resumed := gcalb(t, append(args, "--resume", "--json")...).result()
				sameAnswer(t, "after "+strconv.Itoa(saved)+" steps", resumed, whole, tolerance)
				if saved > 1 && stepsFrom(resumed, saved) >= stepsFrom(whole, 0) {
					t.Errorf("after %d steps it took %d more of either loop, of %d in all", saved, stepsFrom(resumed, saved), stepsFrom(whole, 0))
				}
				if hidden, _ := filepath.Glob(filepath.Join(folder, ".*")); hidden != nil {
					t.Errorf("left behind: %v", hidden)
				}
				if saved > 0 && saved <= len(whole.SCF) {
					midway++
				}
			}
			if midway == 0 {
				t.Error("no kill fell within the calculation")
			}
		})
	}
}

func TestASignalSavesAndExits130(t *testing.T) {
	t.Parallel()
	deck := exampleDeck(t, "hf1d")
	whole := gcalb(t, "run", deck, "--json").result()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		folder := t.TempDir()
		victim := gcalb(t, slices.Concat([]string{"run", deck, "--out", folder}, slowly)...)
		victim.startUntil("1")
		must(t, victim.Process.Signal(signal))
		if message := victim.expect(statusInterrupted).stderr.String(); !strings.Contains(message, "--resume") || savedSteps(t, folder) < 2 {
			t.Errorf("%v: %d steps saved, and the message is %q", signal, savedSteps(t, folder), message)
		}
		if _, err := os.Stat(filepath.Join(folder, resultName)); err == nil {
			t.Errorf("%v: an interrupted run wrote a result", signal)
		}
		sameAnswer(t, signal.String(), gcalb(t, "run", deck, "--out", folder, "--figures=none", "--resume", "--json").result(), whole, 1e-8)
	}
}

func TestASignalEndsARunWithNothingToSave(t *testing.T) {
	t.Parallel()
	victim := gcalb(t, "run", exampleDeck(t, "wells3d"), "--threads=1")
	victim.startUntil("Linear")
	must(t, victim.Process.Signal(os.Interrupt))
	if message := victim.expect(statusInterrupted).stderr.String(); message != "gcalb: interrupted\n" {
		t.Errorf("the message is %q", message)
	}
}
