package console

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tempohash/tempohash/formats"
)

const (
	// barDelay keeps the bar from flashing up in a run that nobody waits for.
	barDelay = time.Second
	// barRedraw looks smooth, and costs the work nothing.
	barRedraw = 100 * time.Millisecond
	// barWidth leaves room in 80 columns for the stage and the time left.
	barWidth = 24
)

// progress draws a bar for the stage in hand, once a run has taken barDelay.
type progress struct {
	mutex sync.Mutex
	out   io.Writer
	shown bool   // barDelay is over
	late  func() // draws the latest report from before then
	stage string
	total int64
	base  int64 // what was done before the bar appeared, which would skew its estimate
	bar   *progressbar.ProgressBar
}

// watch has resources report to p, if out is a terminal.
func (p *progress) watch(out io.Writer, resources *formats.Resources) {
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.out, resources.Progress = out, p.report
		time.AfterFunc(barDelay, func() {
			p.mutex.Lock()
			defer p.mutex.Unlock()
			if p.shown = true; p.late != nil {
				p.late()
			}
		})
	}
}

func (p *progress) report(stage string, done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.shown {
		p.draw(stage, done, total)
	} else {
		p.late = func() { p.draw(stage, done, total) }
	}
}

func (p *progress) draw(stage string, done, total int64) {
	if p.bar == nil || stage != p.stage || total != p.total {
		p.erase()
		left := total - done
		if total == 0 {
			left = -1 // a spinner
		} else if left <= 0 {
			return
		}
		p.stage, p.total, p.base = stage, total, done
		p.bar = progressbar.NewOptions64(left,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(stage), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionThrottle(barRedraw), progressbar.OptionSetPredictTime(true),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set64(max(0, done-p.base)) // a bar that cannot be drawn must not stop the work
}

// clear removes the bar, so that a line can be printed.
func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.late = nil
	p.erase()
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
