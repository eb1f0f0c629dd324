// Answers each request with a greeting. It prints its port first.
package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
)

func greet(response http.ResponseWriter, request *http.Request) {
	name := request.URL.Query().Get("name")
	if name == "" {
		name = "world"
	}
	response.Header().Set("Content-Type", "text/plain; charset=utf-8")
	io.WriteString(response, "Hello, "+name+"!\n")
}

func main() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(listener.Addr().(*net.TCPAddr).Port)
	log.Fatal(http.Serve(listener, http.HandlerFunc(greet)))
}
