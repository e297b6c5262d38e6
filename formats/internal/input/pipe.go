package input

import (
	"bytes"
	"context"
	"io"
	"time"
)

// A pipe reads in a goroutine of its own, since a blocked read of standard input
// cannot be interrupted. After a cancel, that goroutine ends when its read does.
type pipe struct {
	ctx     context.Context
	pieces  chan piece
	current piece
}

type piece struct {
	data []byte
	err  error
}

func startPipe(ctx context.Context, open func() (io.ReadCloser, error)) *pipe {
	p := &pipe{ctx: ctx, pieces: make(chan piece, 2)}
	go func() {
		r, err := open()
		if err != nil {
			p.pieces <- piece{err: err}
			return
		}
		defer r.Close()
		// Two buffers wait in the channel, one is being read and one filled.
		var buffers [4][bufferBytes]byte
		for i := 0; err == nil && ctx.Err() == nil; i++ {
			var n int
			buffer := buffers[i%len(buffers)][:]
			n, err = r.Read(buffer)
			select {
			case p.pieces <- piece{buffer[:n], err}:
			case <-ctx.Done():
			}
		}
	}()
	return p
}

func (p *pipe) Read(to []byte) (int, error) {
	if p.wait(nil); len(p.current.data) == 0 {
		return 0, p.current.err
	}
	n := copy(to, p.current.data)
	p.current.data = p.current.data[n:]
	return n, nil
}

func (p *pipe) ready(deadline time.Time) bool {
	if len(p.current.data) > 0 || len(p.pieces) > 0 {
		return true
	}
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	return p.wait(timer.C)
}

func (p *pipe) wait(timeout <-chan time.Time) bool {
	for len(p.current.data) == 0 && p.current.err == nil {
		select {
		case p.current = <-p.pieces:
		case <-p.ctx.Done():
			p.current.err = p.ctx.Err()
		case <-timeout:
			return false
		}
	}
	return true
}

// Patience is how long a whole line from a pipe waits for more to come.
const Patience = 50 * time.Millisecond

// Peek returns up to size of r's first bytes, and a reader of all its bytes. It
// returns fewer if a pipe falls quiet after a line of text.
func Peek(r io.Reader, size int, ready func(time.Time) bool) ([]byte, io.Reader, error) {
	head := make([]byte, 0, size)
	deadline := time.Now().Add(Patience)
	for len(head) < size {
		if ready != nil && bytes.IndexByte(head, '\n') >= 0 && bytes.IndexByte(head, 0) < 0 && !ready(deadline) {
			break
		}
		n, err := r.Read(head[len(head):size])
		if head = head[:len(head)+n]; err == io.EOF {
			return head, bytes.NewReader(head), nil
		} else if err != nil {
			return nil, nil, err
		}
	}
	return head, io.MultiReader(bytes.NewReader(head), r), nil
}
