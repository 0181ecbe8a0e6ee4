package download

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

var client = &http.Client{CheckRedirect: checkRedirect}

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	const mostRedirects = 10
	next.Header.Del("Referer") // it would pass a key in the address on to another server
	switch {
	case earlier[len(earlier)-1].URL.Scheme == "https" && next.URL.Scheme != "https":
		return lasting{fmt.Errorf("the server redirects from https to the unprotected address %s, which is not followed", Redacted(next.URL.String()))}
	case len(earlier) >= mostRedirects:
		return lasting{fmt.Errorf("the server redirects in a loop, or more than %d times", mostRedirects)}
	}
	return nil
}

// connectionError says why a request got no answer, without its address, which may hold a key.
func connectionError(err error) error {
	cause := errors.Unwrap(err)
	switch {
	case errors.As(cause, new(lasting)):
		return cause
	case errors.As(cause, new(*tls.CertificateVerificationError)):
		return lasting{fmt.Errorf("the server's certificate cannot be trusted; behind a firm's proxy, name its certificates in SSL_CERT_FILE: %w", cause)}
	case errors.Is(cause, http.ErrSchemeMismatch):
		return lasting{errors.New("the server does not speak https")}
	}
	return fmt.Errorf("no connection, perhaps because this machine is offline: %w", cause)
}

// plainParameters say what is asked for. Any other may be a key, under whatever name its publisher chose.
var plainParameters = []string{
	"id", "series", "series_id", "file", "filename", "filetype", "file_type", "format", "frequency", "sc_lang", "la", "rel", "type", "download",
	"cosd", "coed", "from", "to", "observation_start", "observation_end",
}

// Redacted returns an address without its user, password or keys, fit to print and to store.
func Redacted(address string) string {
	const hidden = "xxxxx"
	parsed, err := url.Parse(address)
	if err != nil {
		return "an address that cannot be read"
	}
	if parsed.User != nil {
		parsed.User = url.User(hidden)
	}
	parameters := strings.FieldsFunc(parsed.RawQuery, func(r rune) bool { return r == '&' || r == ';' })
	for i, parameter := range parameters {
		if name, _, hasValue := strings.Cut(parameter, "="); !hasValue {
			parameters[i] = hidden
		} else if !slices.Contains(plainParameters, strings.ToLower(name)) {
			parameters[i] = name + "=" + hidden
		}
	}
	parsed.RawQuery, parsed.Fragment = strings.Join(parameters, "&"), ""
	return parsed.String()
}
