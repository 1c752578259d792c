//go:build !mpi

package main

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// TestMain puts this test binary on the PATH, as gcalb.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"gcalb": main}) }

func gcalb(t *testing.T, args ...string) *process { return newProcess(t, "gcalb", args...) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/decks"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus, "narrow": scriptNarrow, "json": scriptJSON, "near": scriptNear,
			"edit": scriptEdit, "encode": scriptEncode, "damage": scriptDamage,
		},
	})
}

// status N ARGS... runs gcalb and requires the exit status N.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec("gcalb", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// narrow requires standard output to be plain text within 80 columns.
func scriptNarrow(ts *testscript.TestScript, _ bool, _ []string) {
	for line := range strings.SplitSeq(ts.ReadFile("stdout"), "\n") {
		if utf8.RuneCountInString(line) > 80 || strings.ContainsAny(line, "\x1b\r\a") {
			ts.Fatalf("too wide, or not plain: %q", line)
		}
	}
}

// lookUp follows a path such as scf/0/outer through a JSON file.
func lookUp(ts *testscript.TestScript, file, path string) (value any, found bool) {
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &value))
	for step := range strings.SplitSeq(path, "/") {
		switch parent := value.(type) {
		case map[string]any:
			value, found = parent[step]
		case []any:
			i, err := strconv.Atoi(step)
			if found = err == nil && i < len(parent); found {
				value = parent[i]
			}
		default:
			found = false
		}
		if !found {
			return nil, false
		}
	}
	return value, true
}

// json FILE PATH[=VALUE]... requires each path to exist and to hold the value, if one is given.
func scriptJSON(ts *testscript.TestScript, negated bool, args []string) {
	for _, arg := range args[1:] {
		path, want, compared := strings.Cut(arg, "=")
		value, found := lookUp(ts, args[0], path)
		got, err := json.Marshal(value)
		ts.Check(err)
		if holds := found && (!compared || strings.Trim(string(got), `"`) == want); holds == negated {
			ts.Fatalf("%s: found is %t, and the value is %s", arg, found, got)
		}
	}
}

// near FILE PATH WANT TOLERANCE compares a number with WANT, a number or another file.
func scriptNear(ts *testscript.TestScript, _ bool, args []string) {
	number := func(file string) float64 {
		value, _ := lookUp(ts, file, args[1])
		number, ok := value.(float64)
		if !ok {
			ts.Fatalf("%s has no number at %s", file, args[1])
		}
		return number
	}
	want, err := strconv.ParseFloat(args[2], 64)
	if err != nil {
		want = number(args[2])
	}
	tolerance, err := strconv.ParseFloat(args[3], 64)
	ts.Check(err)
	if got := number(args[0]); !(math.Abs(got-want) <= tolerance) {
		ts.Fatalf("%s is %.15g, want %.15g", args[1], got, want)
	}
}

// edit FROM TO OLD NEW... copies a file with replacements. In NEW, \n is a line break.
func scriptEdit(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	for pair := args[2:]; len(pair) > 0; pair = pair[2:] {
		if !strings.Contains(text, pair[0]) {
			ts.Fatalf("%s has no %q", args[0], pair[0])
		}
		text = strings.Replace(text, pair[0], strings.ReplaceAll(pair[1], `\n`, "\n"), 1)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(text), 0o666))
}

// encode FROM TO ENCODING copies a file as a Windows editor would save it, with CRLF.
func scriptEncode(ts *testscript.TestScript, _ bool, args []string) {
	text, err := map[string]encoding.Encoding{
		"utf-8-bom":    unicode.UTF8BOM,
		"utf-16le":     unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be":     unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"windows-1252": charmap.Windows1252,
	}[args[2]].NewEncoder().String(strings.ReplaceAll(ts.ReadFile(args[0]), "\n", "\r\n"))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(text), 0o666))
}

// damage FILE flip|cut OFFSET changes the byte at the offset, or ends the file there. A negative
// offset counts from the end.
func scriptDamage(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	offset, err := strconv.Atoi(args[2])
	ts.Check(err)
	if offset = (offset + len(data)) % len(data); args[1] == "cut" {
		data = data[:offset]
	} else {
		data[offset] ^= 2
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}
