package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/term"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

// loadDeck reads the deck at path, or from standard input for "-", or the example of that name, with
// the changes that flags make. All ranks must call it.
func (s *session) loadDeck(path string) (deck *inputs.Deck, err error) {
	overrides := s.flags.overrides
	if s.flags.method != "" {
		overrides = append(slices.Clone(overrides), "projector.method="+s.flags.method)
	}
	if path == "-" {
		var data []byte
		if data, err = s.readStandardInput(); err != nil {
			return nil, err
		}
		deck, err = inputs.Parse(data, "standard input", ".", overrides...)
	} else {
		deck, err = s.loadFileOrExample(path, overrides)
	}
	if fault, ok := errors.AsType[*inputs.Error](err); ok && s.flags.method != "" && fault.File == "--set" && fault.Key == "projector.method" {
		fault.File, fault.Key = "--method", ""
	}
	if err := s.agree(err); err != nil || s.world.Size() == 1 {
		return deck, err
	}
	return deck, s.agree(s.matchLeader(deck.Problem))
}

func (s *session) readStandardInput() (data []byte, err error) {
	if s.leads() {
		if term.IsTerminal(int(os.Stdin.Fd())) {
			s.notify("Reading the deck from the terminal, up to the end-of-file key.")
		}
		if data, err = io.ReadAll(io.LimitReader(os.Stdin, inputs.MaxDeckBytes+1)); err != nil {
			err = refused(fmt.Errorf("cannot read the deck: %w", err))
		}
	}
	return s.world.Broadcast(data), s.agree(err)
}

// matchLeader checks that this rank has read the same problem as rank 0. On nodes that do not share
// their files it may not have, and the ranks would then sum the parts of different calculations.
func (s *session) matchLeader(problem scf.Problem) error {
	digest := sha256.New()
	err := json.NewEncoder(digest).Encode([]any{scf.Fingerprint(problem.Model), problem.Projector, problem.SCF, problem.Mixing})
	if own := digest.Sum(nil); !bytes.Equal(s.world.Broadcast(own), own) {
		return refused(errors.New("the deck, or a file that it names, is not the same as on rank 0"))
	}
	return err
}

// warningsOf returns what is suspect about a deck that is solved by its own method.
func warningsOf(deck *inputs.Deck) []string {
	if deck.MethodWarning == "" {
		return deck.Warnings
	}
	return append(slices.Clone(deck.Warnings), deck.MethodWarning)
}
