import type { Duplex } from 'node:stream';
import { CloseCode, MessageType, type SubscribePayload, validateMessage, type WebSocket as Wire } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { WaylineError } from '../engine/model.js';
import { readJson } from './request/read-json.js';
import { SMALL_REQUEST_BYTES } from './request/request-memory.js';
import { RESPONSES_AT_ONCE } from './response/response-text.js';
import type { Service } from './service.js';
import { nextTurn, perform } from './turns.js';

const KEEP_ALIVE_MS = 12_000;
const CLOSING_MS = 1000;
const TOO_BIG = 1009;

/** One WebSocket as graphql-ws sees it, with bounds on what it reads and on what waits to be sent. */
export class LiveSocket implements Wire {
  readonly protocol: string;
  /** The running operations, by id. */
  readonly operations = new Map<string, AbortController>();
  /** Until then, the client may send no more than a small request. */
  isAccepted = false;
  /** The payload of the message that is being handed over, if it is too large for graphql-ws to parse. */
  largePayload: SubscribePayload | undefined;
  private readonly inbox: Buffer[] = [];
  private isCutOff = false;
  private draining: Promise<void> | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly stream: Duplex,
    private readonly service: Service,
  ) {
    this.protocol = socket.protocol;
    // ws has closed the connection with the fitting code by then.
    socket.on('error', (err) => service.log.debug({ err }, 'WebSocket failed'));
    // ws answers each ping by itself.
    socket.on('ping', () => this.adjustReading());
    stream.on('drain', () => this.adjustReading());
    let received = 0;
    stream.on('data', ({ length }: Buffer) => {
      received += length;
      if (!this.isAccepted && received > SMALL_REQUEST_BYTES)
        this.cutOff(`Send at most ${SMALL_REQUEST_BYTES} bytes before the connection is acknowledged`);
    });
    this.keepAlive();
  }

  send(text: string): void {
    this.sendPieces([text]);
  }

  sendPieces(pieces: readonly (string | Buffer)[]): void {
    const { socket, service } = this;
    if (socket.readyState !== socket.OPEN) return;
    if (socket.bufferedAmount > RESPONSES_AT_ONCE * service.limits.maxResponseMegabytes * 2 ** 20) {
      service.log.warn('WebSocket dropped: its unread answers far exceed --max-response-megabytes');
      socket.terminate();
      return;
    }
    for (const [index, piece] of pieces.entries())
      socket.send(piece, { binary: false, fin: index === pieces.length - 1 });
  }

  /** Resolves once the client has read what was sent, or is gone. */
  async drained(): Promise<void> {
    const { stream } = this;
    while (stream.writableNeedDrain) {
      this.draining ??= new Promise((resolve) => {
        const end = (): void => {
          stream.off('drain', end).off('close', end);
          this.draining = undefined;
          resolve();
        };
        stream.on('drain', end).on('close', end);
      });
      await this.draining;
      await nextTurn();
    }
  }

  close(code?: number, reason?: string): void {
    this.socket.close(code, reason);
  }

  onMessage(handle: (text: string) => Promise<void>): void {
    const handOver = (text: string, payload?: SubscribePayload): void => {
      this.largePayload = payload;
      // The promise lasts as long as the operation that the message starts.
      handle(text).catch((err: unknown) => {
        this.service.log.error({ err }, 'internal error');
        this.close(CloseCode.InternalServerError, 'Internal server error');
      });
      this.largePayload = undefined;
    };
    const { inbox, socket } = this;
    // In order, and one in each turn of the event loop.
    const readInbox = async (): Promise<void> => {
      while (inbox.length > 0 && socket.readyState === socket.OPEN) {
        if (inbox[0].length <= SMALL_REQUEST_BYTES) handOver(inbox[0].toString());
        else await this.readLarge(inbox[0], handOver);
        await nextTurn();
        inbox.shift();
      }
      inbox.length = 0;
      this.adjustReading();
    };
    socket.on('message', (bytes: Buffer) => {
      if (inbox.push(bytes) === 1) void readInbox();
      else this.adjustReading();
    });
  }

  /** graphql-ws would parse the message in one go, so it gets one with an empty payload. */
  private async readLarge(bytes: Buffer, handOver: (text: string, payload: SubscribePayload) => void): Promise<void> {
    try {
      const message = validateMessage(await perform(readJson(bytes)));
      if (message.type !== MessageType.Subscribe || message.id.length > SMALL_REQUEST_BYTES)
        this.close(TOO_BIG, `Only the payload of a subscribe message may exceed ${SMALL_REQUEST_BYTES} bytes`);
      else if (this.socket.readyState === this.socket.OPEN)
        handOver(JSON.stringify({ id: message.id, type: message.type, payload: { query: '' } }), message.payload);
    } catch (error) {
      // A reason holds 123 bytes, which is room for the first sentence.
      if (error instanceof WaylineError) this.close(TOO_BIG, `${error.code}: ${error.message.split('. ')[0]}`);
      else this.close(CloseCode.BadRequest, 'Invalid message received');
    }
  }

  /** Nothing more is read from a client while its messages wait, or while it does not read. */
  private adjustReading(): void {
    if (this.isCutOff || this.inbox.length > 1 || this.stream.writableNeedDrain) this.socket.pause();
    else if (this.socket.isPaused) this.socket.resume();
  }

  /** A closing handshake would go on buffering the message under way. */
  private cutOff(reason: string): void {
    if (this.isCutOff) return;
    this.isCutOff = true;
    this.close(TOO_BIG, reason);
    this.adjustReading();
    setTimeout(() => this.socket.terminate(), CLOSING_MS).unref();
  }

  private keepAlive(): void {
    const { socket } = this;
    let isAlive = true;
    const timer = setInterval(() => {
      if (!isAlive) return socket.terminate();
      isAlive = false;
      socket.ping();
    }, KEEP_ALIVE_MS);
    const noteLife = (): void => {
      isAlive = true;
    };
    // A ping can wait behind answers that a slow client is still reading.
    socket.on('pong', noteLife);
    this.stream.on('drain', noteLife);
    socket.once('close', () => clearInterval(timer));
  }
}
