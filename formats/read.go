package formats

import (
	"context"
	"io"
)

// ReadOptions says how to read event files. With the zero value, everything is
// worked out from the files.
type ReadOptions struct {
	// Source, Target and Time each name a column by its header, or by its
	// position from 1.
	Source, Target, Time string
	// SkipBadRows leaves out rows that cannot be read, and counts them.
	SkipBadRows bool
	// Stdin is read for the path "-". Nil means [os.Stdin].
	Stdin io.Reader
	// Notice, if set, is given a line on how each file was read, and warnings.
	// The lines hold no IDs.
	Notice func(line string)

	Resources Resources
}

// Read reads the events of files, folders and archives into one network.
func Read(ctx context.Context, paths []string, options ReadOptions) (*Network, error) {
	builder := NewBuilder(options.Resources)
	defer builder.Close()
	ids, err := Scan(ctx, paths, options, func(batch []Event, _ []string) error { return builder.Add(batch) })
	if err != nil {
		return nil, err
	}
	return builder.Network(ctx, ids)
}
