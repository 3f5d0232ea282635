openapi: 3.1.0
info:
  title: Statewire
  version: "1"
  description: The HTTP routes. WebSockets under /ws/ are described in docs/protocol.md.
servers:
  - url: ..
paths:
  /:
    get:
      summary: The state
      responses:
        "200": { description: The state, content: { application/json: { schema: { $ref: "#/components/schemas/Info" } } } }
  /api/feed:
    get:
      summary: Why the state is what it is
      responses:
        "200": { description: The feed's status, content: { application/json: { schema: { $ref: "#/components/schemas/Feed" } } } }
  /api/connect:
    post:
      summary: A connect token for UDP
      security: [{ member: [] }, {}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [endpoint]
              properties:
                endpoint: { type: string }
                room: { type: string }
                form: { enum: [netcode, renet], default: netcode }
                user_data: { type: string, contentEncoding: base64 }
      responses:
        "200": { description: The token, content: { application/octet-stream: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /statewire/guests:
    post:
      summary: Makes a guest; or with a token, confirms or renames one (only with statewire.auth.guests)
      requestBody:
        content:
          application/json:
            schema:
              properties:
                name: { type: string, minLength: 1, maxLength: 32 }
                token: { type: string }
      responses:
        "200":
          description: The guest. Its token admits to rooms.
          content:
            application/json:
              schema:
                required: [id, name, token]
                properties: { id: { type: string }, name: { type: string }, token: { type: string } }
        default: { $ref: "#/components/responses/Refusal" }
  /statewire/backend/rooms:
    get:
      summary: The rooms that run on any node, by their addresses (only with statewire.backend.token)
      security: [{ backend: [] }]
      parameters:
        - { name: endpoint, in: query, schema: { type: string } }
        - { name: offset, in: query, schema: { type: integer, minimum: 0, default: 0 } }
        - { name: limit, in: query, schema: { type: integer, minimum: 0, maximum: 1000, default: 1000 } }
      responses:
        "200":
          description: One page, and how many there are in all
          content:
            application/json:
              schema:
                properties:
                  total: { type: integer }
                  rooms: { type: array, items: { $ref: "#/components/schemas/Room" } }
        default: { $ref: "#/components/responses/Refusal" }
  /statewire/backend/rooms/{endpoint}:
    post:
      summary: Makes a room, which closes if nobody has come in a minute
      security: [{ backend: [] }]
      parameters:
        - { name: endpoint, in: path, required: true, schema: { type: string } }
        - { $ref: "#/components/parameters/Key" }
      requestBody:
        content:
          application/json:
            schema:
              properties:
                name: { type: string, description: Drawn unless it is given }
                options: { type: object, description: Of the endpoint's type }
                private: { type: boolean, default: false }
      responses:
        "201": { description: It is stored, content: { application/json: { schema: { $ref: "#/components/schemas/Room" } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /statewire/backend/rooms/{endpoint}/{room}/calls/{type}:
    post:
      summary: Calls a room, and waits until what it did is stored
      security: [{ backend: [] }]
      parameters:
        - { name: endpoint, in: path, required: true, schema: { type: string } }
        - { name: room, in: path, required: true, schema: { type: string } }
        - { name: type, in: path, required: true, description: The simple name of the call's class, schema: { type: string } }
        - { $ref: "#/components/parameters/Key" }
      requestBody: { description: The call's fields, content: { application/json: {} } }
      responses:
        "200": { description: The room's answer, content: { application/json: {} } }
        "204": { description: It was handled with no answer }
        default: { $ref: "#/components/responses/Refusal" }
  /statewire/backend/players/{player}/messages/{type}:
    post:
      summary: Sends a message to a player in each room whose endpoint has one of this type
      security: [{ backend: [] }]
      parameters:
        - { name: player, in: path, required: true, description: An identity, schema: { type: string } }
        - { name: type, in: path, required: true, schema: { type: string } }
        - { $ref: "#/components/parameters/Key" }
      requestBody: { description: The message's fields, content: { application/json: {} } }
      responses:
        "200":
          description: How many members were sent it; 0 for a player who is nowhere
          content: { application/json: { schema: { properties: { members: { type: integer } } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/overview:
    get:
      summary: This node's load, the release, and which controls exist
      security: [{ admin: [] }]
      responses:
        "200":
          description: It is given whether or not the store answers
          content:
            application/json:
              schema:
                properties:
                  controls:
                    description: The last words of the routes that this server takes a POST on
                    type: array
                    items: { enum: [kick, close, impair, cut, reset, check-feed, publish] }
                  misfits: { type: array, description: "In dev mode, the rooms that do not fit the reloaded code" }
                  load: { type: object, description: "members, tick_ms, commit_ms, endpoints, history, limits and store" }
                  demo: { type: boolean }
                  clustered: { type: boolean }
                  guests: { type: boolean }
                  info: { $ref: "#/components/schemas/Info" }
                  feed: { $ref: "#/components/schemas/Feed" }
                  polls: { type: array, items: { $ref: "#/components/schemas/Poll" } }
                  connections: { type: integer }
                  rooms: { type: integer }
                  buffered_bytes: { type: integer }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/store:
    get:
      summary: How full the store is, and how many rooms sleep in it
      security: [{ admin: [] }]
      responses:
        "200": { description: "storage, and sleeping by endpoint, where 10001 stands for more than 10000", content: { application/json: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/sleeping:
    get:
      summary: A page of the sleeping rooms, by endpoint and then by when they wake. It wakes none.
      security: [{ admin: [] }]
      parameters:
        - { name: endpoint, in: query, schema: { type: string } }
        - { name: name, in: query, description: "With endpoint, asks for that one room", schema: { type: string } }
        - { name: q, in: query, description: Part of an address. One request searches 5000 rooms., schema: { type: string } }
        - { name: after, in: query, description: The next of the page before, schema: { type: string } }
        - { name: limit, in: query, schema: { type: integer, maximum: 200, default: 50 } }
      responses:
        "200":
          description: One page
          content:
            application/json:
              schema:
                properties:
                  rooms:
                    type: array
                    items:
                      properties:
                        endpoint: { type: string }
                        name: { type: string }
                        wake_at: { type: string, format: date-time, description: For an alarm or to be closed }
                  next: { type: [string, "null"], description: Null after the last page }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/queues:
    get:
      summary: Each game's matchmaking queue. It wakes none.
      security: [{ admin: [] }]
      responses:
        "200":
          description: For each, its game, endpoint, room, open, waiting, median_wait_ms, longest_wait_ms, starting, matches and open_seats
          content: { application/json: {} }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/endpoints:
    get:
      summary: The endpoints and their types
      security: [{ admin: [] }]
      responses:
        "200": { description: "For each, its name, version, codec, raw, connect, options, create_on_join, room, up, down and components", content: { application/json: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/rooms:
    get:
      summary: A page of the open rooms
      security: [{ admin: [] }]
      parameters:
        - { name: endpoint, in: query, schema: { type: string } }
        - { name: q, in: query, schema: { type: string } }
        - { name: offset, in: query, schema: { type: integer } }
        - { name: limit, in: query, schema: { type: integer } }
      responses:
        "200": { description: "total, and rooms with endpoint, name and members", content: { application/json: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/room:
    get:
      summary: A page of one room's members and entities
      security: [{ admin: [] }]
      parameters:
        - { name: endpoint, in: query, required: true, schema: { type: string } }
        - { name: name, in: query, required: true, schema: { type: string } }
        - { name: q, in: query, schema: { type: string } }
        - { name: offset, in: query, schema: { type: integer } }
        - { name: limit, in: query, schema: { type: integer } }
        - { name: entity_offset, in: query, schema: { type: integer } }
        - { name: entity_limit, in: query, schema: { type: integer } }
      responses:
        "200": { description: "tick, tick_rate, tick_ms, commits, total_members, members, total_entities, entities and names", content: { application/json: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/check-feed:
    post:
      summary: Polls the feed now
      security: [{ admin: [] }]
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/kick:
    post:
      summary: Ends a member's session
      security: [{ admin: [] }]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                endpoint: { type: string }
                room: { type: string }
                member: { type: string }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/close:
    post:
      summary: Closes a room
      security: [{ admin: [] }]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                endpoint: { type: string }
                room: { type: string }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/publish:
    post:
      summary: Publishes a release to the mock feed (demo only)
      security: [{ admin: [] }]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                kind: { enum: [valid, tampered, older] }
                speed: { type: integer, default: 160 }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/reset:
    post:
      summary: Ends a room, and has its clients join again (only in dev mode)
      security: [{ admin: [] }]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                endpoint: { type: string }
                room: { type: string }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/cut:
    post:
      summary: Cuts a member's link (only in demo and dev mode)
      security: [{ admin: [] }]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                endpoint: { type: string }
                room: { type: string }
                member: { type: string }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
  /api/console/impair:
    post:
      summary: Adds latency and loss to a member's link (only in demo and dev mode)
      security: [{ admin: [] }]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                endpoint: { type: string }
                room: { type: string }
                member: { type: string }
                latency_ms: { type: integer, maximum: 2000 }
                loss: { type: number, maximum: 1 }
      responses:
        "204": { description: Done }
        default: { $ref: "#/components/responses/Refusal" }
components:
  securitySchemes:
    member: { type: http, scheme: bearer, description: "The shared secret, a JWT or a guest's token" }
    admin: { type: http, scheme: bearer, description: statewire.console.token }
    backend: { type: http, scheme: bearer, description: statewire.backend.token }
  parameters:
    Key:
      name: Idempotency-Key
      in: header
      description: A repeat with the same key takes effect once, and gets the first one's answer
      schema: { type: string, minLength: 1, maxLength: 255 }
  responses:
    Refusal:
      description: >-
        Status 400, 401, 403, 404, 413, 429 or 503. With 422 the room has rejected it. With 504 it may have taken effect, so
        repeat it with the same key.
      content:
        application/json:
          schema: { required: [reason], properties: { reason: { type: string }, code: { type: string }, next: { type: string } } }
  schemas:
    Room:
      type: object
      required: [endpoint, room, players]
      properties:
        endpoint: { type: string }
        room: { type: string }
        code: { type: string, description: Only if it is private }
        players: { type: integer, description: Its taken and reserved seats }
    Info:
      type: object
      required: [current_version, count_invalid_packages]
      properties:
        current_version: { type: string }
        count_invalid_packages: { type: integer }
    Poll:
      type: [object, "null"]
      properties:
        at: { type: string, format: date-time }
        outcome: { enum: [nothing_new, accepted, current, ignored, invalid, failed] }
        reason: { type: [string, "null"] }
        detail: { type: string }
    Feed:
      type: object
      properties:
        enabled: { type: boolean }
        url: { type: [string, "null"] }
        last_poll: { $ref: "#/components/schemas/Poll" }
        last_invalid: { $ref: "#/components/schemas/Poll" }
        last_ignored: { $ref: "#/components/schemas/Poll" }
        last_failure: { $ref: "#/components/schemas/Poll" }
        consecutive_failures: { type: integer }
        invalid_by_reason: { type: object, additionalProperties: { type: integer } }
        accepted:
          type: [object, "null"]
          properties:
            product: { type: string }
            version: { type: string }
            body_base64: { type: string }
            signature_base64: { type: string }
            key_fingerprint: { type: string }
        save_error: { type: [string, "null"] }
