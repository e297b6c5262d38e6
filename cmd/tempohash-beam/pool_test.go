package main

import (
	"context"
	"net"
	"os"
	"strconv"
	"sync"
	"time"

	fnpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"
)

// A pool is several worker processes for one job. Prism starts only one worker for
// a Go pipeline, so the pool poses as that worker, and deals Prism's bundles to its
// processes in turn. It is Prism that cuts the shards into bundles.
type pool struct {
	fnpb.UnimplementedBeamFnExternalWorkerPoolServer
	fnpb.UnimplementedBeamFnControlServer
	fnpb.UnimplementedBeamFnDataServer

	address string
	workers []*worker
	// Replies wait here for Prism.
	responses chan *fnpb.InstructionResponse
	output    chan *fnpb.Elements

	mu        sync.Mutex
	prism     fnpb.BeamFnControlClient
	prismCtx  context.Context
	hangUp    func()
	owners    map[string]*worker                  // by bundle
	running   map[string]bool                     // by bundle
	questions map[string]*fnpb.InstructionRequest // by instruction
}

type worker struct {
	requests chan *fnpb.InstructionRequest
	input    chan *fnpb.Elements
}

// queue is more messages than a test's job ever has on their way.
const queue = 1000

// workersLog is the site's file that gets the workers' stderr.
const workersLog = "workers.log"

func (s site) newPool(size int) *pool {
	listener, err := net.Listen("tcp", "localhost:0")
	must(s.T, err)
	p := &pool{
		address:   listener.Addr().String(),
		responses: make(chan *fnpb.InstructionResponse, queue), output: make(chan *fnpb.Elements, queue),
		owners: map[string]*worker{}, running: map[string]bool{}, questions: map[string]*fnpb.InstructionRequest{},
	}
	log, err := os.OpenFile(s.path(workersLog), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o666)
	must(s.T, err)
	defer log.Close()
	for i := range size {
		p.workers = append(p.workers, &worker{make(chan *fnpb.InstructionRequest, queue), make(chan *fnpb.Elements, queue)})
		process := s.command(s.Context(), "--worker", "--id", strconv.Itoa(i), "--control_endpoint", p.address, "--logging_endpoint", p.address)
		process.Dir, process.Stderr = s.TempDir(), log
		must(s.T, process.Start())
		s.Cleanup(func() { _ = process.Wait() }) // the end of the test kills it
	}
	server := grpc.NewServer()
	fnpb.RegisterBeamFnExternalWorkerPoolServer(server, p)
	fnpb.RegisterBeamFnControlServer(server, p)
	fnpb.RegisterBeamFnDataServer(server, p)
	go func() { _ = server.Serve(listener) }()
	s.Cleanup(server.Stop)
	return p
}

// flags send a job to the pool. Its processes run already, so any small file will
// do as the binary that Beam uploads.
func (p *pool) flags(args ...string) []string {
	return append(args, "--environment_type", "external", "--environment_config", p.address, "--worker_binary", "owner.key.pub")
}

// relay sends what is in out, and hands what arrives to receive, until the stream ends.
func relay[Out, In any](stream interface {
	Context() context.Context
	Send(Out) error
	Recv() (In, error)
}, out <-chan Out, receive func(In)) error {
	go func() {
		for {
			select {
			case message := <-out:
				_ = stream.Send(message) // a broken stream also fails Recv
			case <-stream.Context().Done():
				return
			}
		}
	}()
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		receive(message)
	}
}

func (p *pool) StartWorker(_ context.Context, request *fnpb.StartWorkerRequest) (*fnpb.StartWorkerResponse, error) {
	connection, err := grpc.NewClient("passthrough:///"+request.GetControlEndpoint().GetUrl(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.prism, p.hangUp = fnpb.NewBeamFnControlClient(connection), func() { connection.Close() }
	p.prismCtx = grpcx.WriteWorkerID(context.Background(), request.GetWorkerId())
	control, err := p.prism.Control(p.prismCtx)
	if err != nil {
		return nil, err
	}
	data, err := fnpb.NewBeamFnDataClient(connection).Data(p.prismCtx)
	if err != nil {
		return nil, err
	}
	go func() { _ = relay(control, p.responses, p.deal) }()
	go func() { _ = relay(data, p.output, p.feed) }()
	return &fnpb.StartWorkerResponse{}, nil
}

func (p *pool) StopWorker(context.Context, *fnpb.StopWorkerRequest) (*fnpb.StopWorkerResponse, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.hangUp()
	return &fnpb.StopWorkerResponse{}, nil
}

// owner needs p.mu.
func (p *pool) owner(bundle string) *worker {
	if p.owners[bundle] == nil {
		p.owners[bundle] = p.workers[len(p.owners)%len(p.workers)]
	}
	return p.owners[bundle]
}

// subject returns the bundle whose progress or split a request asks for.
func subject(request *fnpb.InstructionRequest) string {
	return request.GetProcessBundleProgress().GetInstructionId() + request.GetProcessBundleSplit().GetInstructionId()
}

func (p *pool) deal(request *fnpb.InstructionRequest) {
	p.mu.Lock()
	defer p.mu.Unlock()
	bundle := subject(request)
	if bundle == "" {
		bundle = request.GetInstructionId()
		p.running[bundle] = true
	} else {
		p.questions[request.GetInstructionId()] = request
	}
	p.owner(bundle).requests <- request
}

func (p *pool) feed(elements *fnpb.Elements) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, data := range elements.GetData() {
		p.owner(data.GetInstructionId()).input <- &fnpb.Elements{Data: []*fnpb.Elements_Data{data}}
	}
}

func (p *pool) answer(response *fnpb.InstructionResponse) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.running, response.GetInstructionId())
	// Prism never asks twice, and on a busy machine it may ask before a bundle has begun.
	question, split := p.questions[response.GetInstructionId()], response.GetProcessBundleSplit()
	if p.running[subject(question)] && (response.GetError() != "" || split != nil && len(split.GetChannelSplits()) == 0) {
		time.AfterFunc(100*time.Millisecond, func() { p.deal(question) })
		return
	}
	// Each process numbers its metrics in its own way, which Prism would mix up.
	if done := response.GetProcessBundle(); done != nil {
		done.MonitoringData = nil
	}
	if progress := response.GetProcessBundleProgress(); progress != nil {
		progress.MonitoringData = nil
	}
	p.responses <- response
}

func (p *pool) caller(ctx context.Context) *worker {
	id, _ := grpcx.ReadWorkerID(ctx)
	i, _ := strconv.Atoi(id)
	return p.workers[i]
}

func (p *pool) Control(stream fnpb.BeamFnControl_ControlServer) error {
	return relay(stream, p.caller(stream.Context()).requests, p.answer)
}

func (p *pool) Data(stream fnpb.BeamFnData_DataServer) error {
	return relay(stream, p.caller(stream.Context()).input, func(elements *fnpb.Elements) { p.output <- elements })
}

// GetProcessBundleDescriptor points a stage's data ports at the pool.
func (p *pool) GetProcessBundleDescriptor(_ context.Context, request *fnpb.GetProcessBundleDescriptorRequest) (*fnpb.ProcessBundleDescriptor, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	stage, err := p.prism.GetProcessBundleDescriptor(p.prismCtx, request)
	for _, transform := range stage.GetTransforms() {
		if spec := transform.GetSpec(); spec.GetUrn() == "beam:runner:source:v1" || spec.GetUrn() == "beam:runner:sink:v1" {
			var port fnpb.RemoteGrpcPort
			if err := proto.Unmarshal(spec.Payload, &port); err != nil {
				return nil, err
			}
			port.ApiServiceDescriptor.Url = p.address
			if spec.Payload, err = proto.Marshal(&port); err != nil {
				return nil, err
			}
		}
	}
	return stage, err
}
