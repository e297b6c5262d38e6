// Package exit says which exit code an error ends the command with.
package exit

import (
	"errors"
	"fmt"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

// The exit codes, other than 0 for done.
const (
	failed      = 1
	wrongUsage  = 2
	failedAudit = 3
)

type codedError struct {
	code int
	error
}

// Usage returns an error in how the command was called.
func Usage(format string, args ...any) error {
	return codedError{wrongUsage, fmt.Errorf(format, args...)}
}

// Audit returns the error of an audit that ran to its end, and was failed.
func Audit(format string, args ...any) error {
	return codedError{failedAudit, fmt.Errorf(format, args...)}
}

// Code returns the exit code of an error. An option that the library refuses is wrong usage.
func Code(err error) int {
	if coded, ok := errors.AsType[codedError](err); ok {
		return coded.code
	}
	for _, usage := range []error{formats.ErrOption, consumer.ErrOption, publisher.ErrOption, privacy.ErrParams, audit.ErrOption} {
		if errors.Is(err, usage) {
			return wrongUsage
		}
	}
	return failed
}
