// Package download gets a file over HTTP, whole or not at all.
package download

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/econb/econb/internal/progress"
)

// Options adjust a download. The zero value works.
type Options struct {
	Label   string        // of the progress bar
	Timeout time.Duration // how long the server may stay silent
}

const (
	attempts       = 3
	defaultTimeout = 30 * time.Second
	longestAttempt = 20 // in timeouts, so that a trickle ends too
	firstPause     = time.Second / 2
	longestWait    = time.Minute // that a server may ask for
	maxBytes       = 256 << 20
)

// ErrNotFound is the server's answer that it has no such file.
var ErrNotFound = errors.New("the server has no such file (404)")

// lasting marks a failure that another attempt would only repeat.
type lasting struct{ error }

func (l lasting) Unwrap() error { return l.error }

// busy is a server's failure, with how long it asks to be left alone.
type busy struct {
	error
	wait time.Duration
}

// retryAfter reads the header Retry-After, which gives seconds or a date.
func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	date, err := http.ParseTime(text)
	if err != nil {
		return 0
	}
	if now, err := http.ParseTime(header.Get("Date")); err == nil { // the server's clock need not be ours
		return date.Sub(now)
	}
	return time.Until(date)
}

// Get returns the content at an address. It tries again after a failure of the
// network or the server, but not after a refusal.
func Get(ctx context.Context, address string, options Options) ([]byte, error) {
	if parsed, err := url.Parse(address); err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Host == "" {
		return nil, errors.New("an address must begin with https:// or http:// and name a host")
	}
	options.Timeout = cmp.Or(max(options.Timeout, 0), defaultTimeout)
	pause := min(firstPause, options.Timeout/60) // the same at the default
	for attempt := 1; ; attempt++ {
		content, err := getOnce(ctx, address, options)
		if err == nil || errors.As(err, new(lasting)) {
			return content, err
		}
		if attempt == attempts {
			return nil, fmt.Errorf("%w (tried %d times)", err, attempts)
		}
		asked, _ := errors.AsType[busy](err)
		if asked.wait > longestWait {
			return nil, fmt.Errorf("%w, and asks to be tried again in %s", err, asked.wait.Round(time.Second))
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(max(pause, asked.wait)):
			pause *= 4
		}
	}
}

func getOnce(ctx context.Context, address string, options Options) ([]byte, error) {
	ctx, stop := context.WithTimeoutCause(ctx, longestAttempt*options.Timeout, fmt.Errorf("the download did not end within %s", longestAttempt*options.Timeout))
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(options.Timeout, func() { cancel(fmt.Errorf("the server was silent for %s", options.Timeout)) })
	defer silence.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, lasting{err}
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), connectionError(err))
	}
	defer response.Body.Close()
	if err := checkResponse(response); err != nil {
		return nil, err
	}

	task := progress.Start(ctx, options.Label, int(max(response.ContentLength, 0)))
	defer task.Finish()
	var content bytes.Buffer
	_, err = io.Copy(watcher{&content, func(n int) { silence.Reset(options.Timeout); task.Add(n) }}, io.LimitReader(response.Body, maxBytes+1))
	switch {
	case err != nil:
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("the download was cut off after %d bytes: %w", content.Len(), err))
	case content.Len() > maxBytes:
		return nil, errTooLarge
	case endsUnmarked(response) && endsMidLine(content.Bytes()):
		return nil, fmt.Errorf("the download was cut off in the middle of a line, after %d bytes", content.Len())
	}
	return content.Bytes(), nil
}

var errTooLarge = lasting{fmt.Errorf("the file is larger than the limit of %d MiB", maxBytes>>20)}

func checkResponse(response *http.Response) error {
	answer := fmt.Errorf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	switch status := response.StatusCode; {
	case status == http.StatusNotFound:
		return lasting{ErrNotFound}
	case status >= http.StatusInternalServerError, status == http.StatusTooManyRequests, status == http.StatusRequestTimeout:
		return busy{answer, retryAfter(response.Header)}
	case status != http.StatusOK:
		return lasting{answer}
	case response.ContentLength > maxBytes:
		return errTooLarge
	}
	return nil
}

// endsUnmarked reports whether only the closing of the connection ends the
// content, so that a break looks like the end.
func endsUnmarked(response *http.Response) bool {
	return response.ContentLength < 0 && len(response.TransferEncoding) == 0 && !response.Uncompressed && response.ProtoMajor < 2
}

func endsMidLine(content []byte) bool {
	isText := bytes.IndexByte(content, 0) < 0
	return isText && !bytes.HasSuffix(content, []byte("\n")) && !bytes.HasSuffix(content, []byte("\r")) && !bytes.HasSuffix(content, []byte(">"))
}

// watcher tells of each write.
type watcher struct {
	to    io.Writer
	wrote func(n int)
}

func (w watcher) Write(p []byte) (int, error) {
	w.wrote(len(p))
	return w.to.Write(p)
}
