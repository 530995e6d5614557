// Loaded into a server. A client that stops reading first fills megabytes of the system's buffers.
// For a request with X-Stall, this holds back what is written as if those were full already.
import { Server } from 'node:net'

const { emit } = Server.prototype
Server.prototype.emit = function (event, ...args) {
  if (/^(request|upgrade)$/.test(event) && args[0].headers['x-stall']) args[0].socket.cork()
  return emit.call(this, event, ...args)
}
