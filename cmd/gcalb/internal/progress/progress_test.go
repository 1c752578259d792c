package progress

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// screen collects what a terminal would be sent.
type screen struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (s *screen) Write(text []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.Write(text)
}

func (s *screen) String() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.String()
}

func TestAFileGetsNoMeter(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	meter := New(file)
	meter.Update("filter", 0.5)
	meter.Hide()
	if meter != nil || meter.Above(file) != io.Writer(file) {
		t.Error("a file was taken for a terminal")
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestShortWorkShowsNothing(t *testing.T) {
	terminal := &screen{}
	meter := &Meter{terminal: terminal, start: time.Now().Add(time.Hour)}
	meter.Update("filter", 0.5)
	if meter.screen != nil {
		t.Error("a bar appeared at once")
	}
}

func TestLongWorkShowsStageBarAndTime(t *testing.T) {
	for _, noColour := range []string{"", "1"} {
		t.Setenv("NO_COLOR", noColour)
		terminal := &screen{}
		meter := onTerminal(terminal)
		meter.start = meter.start.Add(-2 * time.Hour)
		meter.Update("done before", 1)
		meter.Update("filter", 0.5)
		for tries := 0; !strings.Contains(terminal.String(), "filter") && tries < 3000; tries++ {
			time.Sleep(10 * time.Millisecond)
		}
		_, _ = io.WriteString(meter.Above(terminal), "a row\n")
		text := terminal.String()
		for _, part := range []string{"filter", "=============", "2h0m"} {
			if !strings.Contains(text, part) {
				t.Errorf("%q lacks %q", text, part)
			}
		}
		if coloured := strings.Contains(text, "\x1b[32m"); coloured != (noColour == "") {
			t.Errorf("with NO_COLOR=%s: %q", noColour, text)
		}
		if !strings.HasSuffix(text, "\x1b[Ja row\n") {
			t.Errorf("the bar was not erased before the row: %q", text)
		}
	}
}
