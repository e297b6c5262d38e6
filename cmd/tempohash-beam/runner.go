package main

import (
	"context"
	"os"
	"runtime"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal"
)

var runnerName = new(string)

// A runner runs a pipeline to its end.
type runner func(context.Context, *beam.Pipeline) (beam.PipelineResult, error)

// chooseRunner takes none of Beam's defaults, which start a Prism server on every
// interface, pull a container image, and compile a worker with the go command.
// Prism is reached like any other job server, and is not part of this program.
func chooseRunner() (runner, error) {
	execute := map[string]runner{
		"dataflow": dataflow.Execute,
		"flink":    flink.Execute,
		"prism":    universal.Execute,
		"spark":    spark.Execute,
	}[*runnerName]
	switch {
	case execute == nil:
		return nil, usageError("give --runner flink, spark, dataflow or prism")
	case *jobopts.Async:
		return nil, usageError("leave out --async: the command must wait, to check the result and remove the parts")
	case *runnerName == "dataflow":
	case *jobopts.Endpoint == "":
		return nil, usageError("start the runner's job server, and give its address as --endpoint HOST:PORT")
	case *jobopts.EnvironmentType == "":
		return nil, usageError("say how the runner starts workers: give --environment_type docker, process, external or loopback")
	}
	if *jobopts.WorkerBinary != "" || jobopts.IsLoopback() {
		return execute, nil
	}
	self, err := os.Executable()
	if err != nil || runtime.GOOS != "linux" {
		return nil, usageError("give --worker_binary a build of this program for the workers' system")
	}
	*jobopts.WorkerBinary = self
	return execute, nil
}
