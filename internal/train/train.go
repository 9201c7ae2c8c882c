// Package train fits the networks of package quasisvd, at any size, by the
// paper's recipe: its losses, AdamW, gradient clipping, a cosine schedule, a
// Xavier start, and the best checkpoint by validation. It knows no optics.
package train

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/sys/parallel"
	"quasiview/quasisvd"
)

// Job is a training run.
type Job struct {
	Recipe
	Model                quasisvd.Model
	Size                 int
	Start                *quasisvd.Network // weights to fine-tune, or nil
	Training, Validation Source
	OnEpoch              func(Epoch) // optional
}

// Epoch reports mean losses. Epoch 0 is the start, and has no training loss.
type Epoch struct {
	Number     int     `json:"epoch"`
	Training   float64 `json:"training_loss,omitzero"`
	Validation float64 `json:"validation_loss"`
}

// Outcome is the best checkpoint of a run, and the way there.
type Outcome struct {
	Network *quasisvd.Network
	Best    Epoch
	History []Epoch
}

// Run trains. If ctx is cancelled or the loss diverges, it returns the best
// checkpoint so far, if there is one, along with the error.
func (j Job) Run(ctx context.Context) (Outcome, error) {
	if err := j.Check(); err != nil {
		return Outcome{}, err
	}
	j.Batch = max(1, j.Batch/j.specimen()) * j.specimen()
	random := rand.New(rand.NewPCG(j.Seed, 0))
	t := newTrainer(j, random)
	validation := make([]sample, j.poolSize())
	// The validation set ignores the seed, so that runs can be compared.
	if err := j.draw(ctx, validation, t.network, j.Validation, math.MaxUint64); err != nil {
		return Outcome{}, err
	}
	var outcome Outcome
	for number := 0; number <= j.Epochs; number++ {
		epoch := Epoch{Number: number}
		if number > 0 {
			var err error
			if epoch.Training, err = t.epoch(ctx, random.Uint64()); err != nil {
				return outcome, err
			}
		}
		epoch.Validation = t.meanLoss(validation)
		if math.IsNaN(epoch.Validation) || math.IsInf(epoch.Validation, 0) {
			return outcome, fmt.Errorf("the loss diverged in epoch %d; lower the learning rate", number)
		}
		outcome.record(epoch, t.network)
		if j.OnEpoch != nil {
			j.OnEpoch(epoch)
		}
	}
	return outcome, nil
}

func (o *Outcome) record(epoch Epoch, n *quasisvd.Network) {
	o.History = append(o.History, epoch)
	if o.Network == nil {
		o.Network = quasisvd.NewNetwork(n.Model, n.Size)
	} else if epoch.Validation >= o.Best.Validation {
		return
	}
	o.Best = epoch
	for i, v := range n.Parameters() {
		o.Network.Parameters()[i] = float64(float32(v)) // as it will be stored
	}
}

// optimizer moves the parameters against scale·gradient.
type optimizer interface {
	step(parameters, gradient []float64, scale, rate float64)
}

// shard takes its share of each batch through a network.
type shard interface {
	// run returns the samples' summed loss and, if backward, sets the gradients.
	run(samples []sample, backward bool) float64
	gradients() []float64
}

func newShard(n *quasisvd.Network, batch, specimen int) shard {
	if n.Model == quasisvd.LieNNPair {
		return newPairPass(n)
	}
	return newPass(n, batch, specimen)
}

type trainer struct {
	Job
	network   *quasisvd.Network
	optimizer optimizer
	steps     int
	shards    []shard
	losses    []float64
	pool      []sample
}

func newTrainer(j Job, random *rand.Rand) *trainer {
	n := quasisvd.NewNetwork(j.Model, j.Size)
	if j.Start != nil {
		copy(n.Parameters(), j.Start.Parameters())
	} else {
		xavier(n, random)
	}
	t := &trainer{Job: j, network: n, optimizer: newAdamW(len(n.Parameters())), pool: make([]sample, j.poolSize())}
	if j.SOAP {
		t.optimizer = newSOAP(n)
	}
	shards := j.shards()
	for i := range shards {
		t.shards = append(t.shards, newShard(n, j.shardStart(i+1)-j.shardStart(i), j.specimen()))
	}
	t.losses = make([]float64, shards)
	return t
}

// shards does not depend on the cores, so sums are the same on every machine.
func (j Job) shards() int {
	if j.Size > 3 && j.Size <= 64 {
		return min(j.Batch, 2)
	}
	return max(1, min(j.Batch/max(96, j.specimen()), 8))
}

// shardStart is where a shard begins in a batch. No specimen is split.
func (j Job) shardStart(shard int) int {
	return shard * (j.Batch / j.specimen()) / j.shards() * j.specimen()
}

// epoch trains on a fresh pool and returns the mean loss.
func (t *trainer) epoch(ctx context.Context, seed uint64) (float64, error) {
	if err := t.draw(ctx, t.pool, t.network, t.Training, seed); err != nil {
		return 0, err
	}
	total := 0.0
	for step := range t.Steps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		total += t.batch(t.pool[step*t.Batch%len(t.pool):], true)
		gradient := t.shards[0].gradients()
		for _, shard := range t.shards[1:] {
			floats.Add(gradient, shard.gradients())
		}
		rate := t.LearningRate * cosine(t.steps, t.Epochs*t.Steps)
		t.steps++
		t.optimizer.step(t.network.Parameters(), gradient, 1/float64(t.Batch), rate)
	}
	return total / float64(t.Steps*t.Batch), nil
}

// batch returns the summed loss of the first Batch samples.
func (t *trainer) batch(samples []sample, backward bool) float64 {
	parallel.For(len(t.shards), func(i int) {
		t.losses[i] = t.shards[i].run(samples[t.shardStart(i):t.shardStart(i+1)], backward)
	})
	return floats.Sum(t.losses)
}

func (t *trainer) meanLoss(samples []sample) float64 {
	total := 0.0
	for start := 0; start < len(samples); start += t.Batch {
		total += t.batch(samples[start:], false)
	}
	return total / float64(len(samples))
}
