package download

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/econb/econb/internal/testenv"
)

// serve starts a loopback server, and counts its requests.
func serve(t *testing.T, secure bool, handle func(w http.ResponseWriter, r *http.Request, count int32)) (*httptest.Server, *atomic.Int32) {
	requests := new(atomic.Int32)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handle(w, r, requests.Add(1)) }))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	if secure {
		server.StartTLS()
	} else {
		server.Start()
	}
	t.Cleanup(server.Close)
	return server, requests
}

func wantFinal(t *testing.T, address, want string) {
	t.Helper()
	_, err := Get(t.Context(), address, Options{})
	testenv.WantError(t, err, want)
	if err != nil && (strings.Contains(err.Error(), "offline") || strings.Contains(err.Error(), "(tried") || strings.Contains(err.Error(), "SECRET")) {
		t.Errorf("the failure was tried again, blamed on the network or shows a key: %v", err)
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	var refused atomic.Int64
	server, _ := serve(t, false, func(w http.ResponseWriter, _ *http.Request, count int32) {
		if count == 1 {
			refused.Store(time.Now().UnixNano())
		}
		if time.Since(time.Unix(0, refused.Load())) < time.Second {
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		}
	})
	if _, err := Get(t.Context(), server.URL, Options{Timeout: 6 * time.Second}); err != nil {
		t.Error(err)
	}
	for _, header := range []string{"3600", "Thu, 01 Jan 2015 01:00:00 GMT"} {
		server, _ := serve(t, false, func(w http.ResponseWriter, _ *http.Request, _ int32) {
			w.Header().Set("Date", "Thu, 01 Jan 2015 00:00:00 GMT")
			w.Header().Set("Retry-After", header)
			w.WriteHeader(http.StatusServiceUnavailable)
		})
		wantFinal(t, server.URL, "again in 1h0m0s")
	}
}

func TestBadCertificatesAndRedirectsAreFinal(t *testing.T) {
	plain, reached := serve(t, false, func(http.ResponseWriter, *http.Request, int32) {})
	secure, _ := serve(t, true, func(w http.ResponseWriter, r *http.Request, _ int32) {
		http.Redirect(w, r, plain.URL+"?api_key=SECRET", http.StatusFound)
	})
	wantFinal(t, secure.URL+"?api_key=SECRET", "certificate")

	client.Transport = secure.Client().Transport
	defer func() { client.Transport = nil }()
	wantFinal(t, secure.URL, "from https to the unprotected")
	if reached.Load() > 0 {
		t.Error("the redirect from https to http was followed")
	}

	loop, _ := serve(t, false, func(w http.ResponseWriter, r *http.Request, _ int32) {
		if r.Referer() != "" {
			t.Errorf("the redirect passed on %s", r.Referer())
		}
		http.Redirect(w, r, "/again", http.StatusFound)
	})
	wantFinal(t, loop.URL+"?token=SECRET", "in a loop")
}

func TestKeysAreRedacted(t *testing.T) {
	for address, want := range map[string]string{
		"https://example.org/a.csv?id=GS10&api_key=SECRET":  "https://example.org/a.csv?id=GS10&api_key=xxxxx",
		"https://example.org/?UserID=SECRET;sig=SECRET":     "https://example.org/?UserID=xxxxx&sig=xxxxx",
		"https://SECRET@example.org/a?SECRET#access=SECRET": "https://xxxxx@example.org/a?xxxxx",
		"https://example.org/%zz?key=SECRET":                "an address that cannot be read",
	} {
		if got := Redacted(address); got != want {
			t.Errorf("Redacted(%s) = %s, want %s", address, got, want)
		}
	}
}
