package main

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

//go:embed inputs
var inputs embed.FS

// A storedRun is a call of "econb estimate", made in the folder that holds the runs and their inputs.
// A finished one has its --json output beside it, in NAME.json.
type storedRun struct {
	Name     string   `json:"name"`
	Call     []string `json:"call"`
	Finished bool     `json:"finished"`
}

func estimation(name, arguments string, finished bool) storedRun {
	return storedRun{name, slices.Concat([]string{"estimate"}, strings.Fields(arguments), []string{"--chains", "2", "--seed", "1", "--out", name}), finished}
}

// runsToStore has a run for each sampler, and one that is interrupted in its chains.
var runsToStore = []storedRun{
	estimation("adaptive", "ar.mod --data ar.csv --sampler adaptive --draws 60", true),
	estimation("random-walk", "ar.mod --data ar.csv --sampler random-walk --draws 60 --fix kappa=0.2", true),
	estimation("blocked", "ar.mod --data ar.csv --sampler blocked --draws 60 --thin 2", true),
	estimation("particle", "noisy.mod --data ar.csv --filter particle --particles 50 --draws 30 --warmup 100 --starts 1", true),
	estimation("smc", "ar.mod --data ar.csv --sampler smc --draws 100", true),
	estimation("gibbs", "bianchi-lettau-ludvigson --draws 20 --warmup 20", true),
	estimation("hamiltonian", "gomezcram-yaron --draws 4 --warmup 10", true),
	estimation("unfinished", "ar.mod --data ar.csv --sampler random-walk --draws 100 --thin 400", false),
}

func (r release) storeRuns(dir string) error {
	files, err := fs.Sub(inputs, "inputs")
	if err != nil {
		return err
	}
	if err := os.CopyFS(dir, files); err != nil {
		return err
	}
	for _, run := range runsToStore {
		if err := r.store(run, dir); err != nil {
			return err
		}
	}
	calls, err := json.MarshalIndent(runsToStore, "", "  ")
	if err != nil {
		return err
	}
	return writeLines(filepath.Join(dir, "calls.json"), []string{string(calls)})
}

func (r release) store(run storedRun, dir string) error {
	command := exec.Command(r.program, slices.Concat(run.Call, []string{"--json"})...)
	// An empty home has no downloads, so the papers read the series that may be shipped.
	command.Dir, command.Env = dir, append(os.Environ(), "ECONB_HOME="+r.home, "ECONB_DATA=")
	if !run.Finished {
		return interrupt(command, filepath.Join(dir, run.Name))
	}
	printed, err := outputOf(command)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, run.Name+".json"), []byte(printed), 0o644)
}

// interrupt presses Ctrl-C soon after an estimation's chains have begun.
func interrupt(command *exec.Cmd, folder string) error {
	if err := command.Start(); err != nil {
		return err
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if chains, _ := filepath.Glob(filepath.Join(folder, "checkpoints", "chain-*")); len(chains) > 0 {
			break
		}
	}
	time.Sleep(200 * time.Millisecond)
	if err := command.Process.Signal(os.Interrupt); err != nil {
		return err
	}
	if command.Wait() == nil {
		return errors.New("the run that was to stay unfinished has finished: give it more iterations")
	}
	if states, _ := filepath.Glob(filepath.Join(folder, "checkpoints", "chain-*.state")); len(states) == 0 {
		return fmt.Errorf("%s left no checkpoint of a chain", command)
	}
	return nil
}
