//go:build !mpi

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The tutorial's commands must run on its decks, write the files that it names, and give its numbers.
func TestTutorial(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("../../docs/tutorial.md")
	must(t, err)
	page := strings.NewReplacer("\r", "", "\\\r\n", "", "\\\n", "").Replace(string(data))
	find := func(pattern string) [][]string {
		matches := regexp.MustCompile(pattern).FindAllStringSubmatch(page, -1)
		if matches == nil {
			t.Fatalf("the page has no %s", pattern)
		}
		return matches
	}
	folder := t.TempDir()
	for _, deck := range find("(?s)Save this as `(\\w+\\.toml)`.*?```toml\n(.*?)```") {
		must(t, os.WriteFile(filepath.Join(folder, deck[1]), []byte(deck[2]), 0o666))
	}
	printed := ""
	for _, command := range find(`(?m)^gcalb ([^>\n]+)(?:> (\S+))?$`) {
		run := gcalb(t, strings.Fields(command[1])...)
		run.Dir = folder
		printed += run.expect(statusDone).stdout.String()
		if command[2] != "" {
			must(t, os.WriteFile(filepath.Join(folder, command[2]), run.stdout.Bytes(), 0o666))
		}
	}
	for _, file := range find("`(\\w+/\\w+\\.\\w+)`") {
		_, err := os.Stat(filepath.Join(folder, file[1]))
		must(t, err)
	}
	for _, number := range find(`(?:energy|gap) of (-?\d\.\d+)\d`) { // less the digit that is rounded
		if !strings.Contains(printed, " "+number[1]) {
			t.Errorf("no command printed the %s", number[0])
		}
	}
}
