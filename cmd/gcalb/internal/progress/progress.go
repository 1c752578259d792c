// Package progress shows the stage of long work, a bar and the elapsed time on a terminal.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

const (
	// patience is how long work goes on before a bar appears, so that short runs never flicker.
	patience = 500 * time.Millisecond
	// resolution is the number of steps in a full bar.
	resolution = 1000
	barWidth   = 30
)

// Meter draws one line, which it removes again. A nil Meter draws nothing.
type Meter struct {
	terminal io.Writer
	colour   bool
	start    time.Time
	stage    atomic.Pointer[string]

	mutex  sync.Mutex
	screen *mpb.Progress // nil while the line is not shown
	bar    *mpb.Bar
}

// New returns a meter on the given file, or nil if that is no terminal. NO_COLOR turns colour off.
func New(file *os.File) *Meter {
	if !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return onTerminal(file)
}

func onTerminal(terminal io.Writer) *Meter {
	return &Meter{terminal: terminal, colour: os.Getenv("NO_COLOR") == "", start: time.Now()}
}

// Update reports the present stage and the fraction of it that is done.
func (m *Meter) Update(stage string, fraction float64) {
	if m == nil || time.Since(m.start) < patience {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.stage.Store(&stage)
	if m.screen == nil {
		m.show()
	}
	// A bar that reaches its total is finished for good, and the next stage needs it.
	m.bar.SetCurrent(int64(min(max(fraction, 0), 1) * (resolution - 1)))
}

func (m *Meter) show() {
	style := mpb.BarStyle().Padding(" ")
	if m.colour {
		green := func(text string) string { return "\x1b[32m" + text + "\x1b[0m" }
		style = style.FillerMeta(green).TipMeta(green)
	}
	m.screen = mpb.New(mpb.WithOutput(m.terminal), mpb.WithAutoRefresh())
	m.bar = m.screen.New(resolution, style, mpb.BarWidth(barWidth),
		mpb.PrependDecorators(decor.Any(func(decor.Statistics) string { return fmt.Sprintf("%-32s", *m.stage.Load()) })),
		mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return time.Since(m.start).Round(time.Second).String() })))
}

// Hide removes the line until the next update.
func (m *Meter) Hide() {
	if m != nil {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.hide()
	}
}

func (m *Meter) hide() {
	if m.screen != nil {
		m.bar.Abort(true)
		m.screen.Wait()
		m.screen = nil
	}
}

// Above returns a writer to w whose lines do not run into the meter's.
func (m *Meter) Above(w io.Writer) io.Writer {
	if m == nil {
		return w
	}
	return above{m, w}
}

type above struct {
	meter *Meter
	w     io.Writer
}

func (a above) Write(text []byte) (int, error) {
	a.meter.mutex.Lock()
	defer a.meter.mutex.Unlock()
	a.meter.hide()
	return a.w.Write(text)
}
