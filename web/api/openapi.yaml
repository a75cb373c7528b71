openapi: 3.1.0
info:
  title: Lianmu
  version: "1"
  description: The union catalogue as JSON. Later versions may add keys and operations, and take none away.
paths:
  /api/search:
    get:
      operationId: search
      summary: Search the union catalogue
      parameters:
        - {name: q, in: query, schema: {type: string, maxLength: 500}, description: 'Words, "phrases", OR, -exclusion, title:… An empty query matches all.'}
        - {name: from_year, in: query, schema: {type: string}, description: "A year such as 1736 or -221, or a date such as 乾隆."}
        - {name: to_year, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 100, default: 20}}
        - {name: cursor, in: query, schema: {type: string}, description: The `next` of the previous answer.}
        - {name: sort, in: query, schema: {enum: [relevance, oldest, newest, title, added], default: relevance}}
        # Each facet is added here as the description is served.
      responses:
        "200": {description: A page of hits, content: {application/json: {schema: {$ref: "#/components/schemas/Results"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/suggest:
    get:
      operationId: suggest
      summary: Names, terms and titles that hold what has been typed
      parameters:
        - {name: q, in: query, schema: {type: string}}
      responses:
        "200": {description: Up to eight suggestions, content: {application/json: {schema: {$ref: "#/components/schemas/Suggestions"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/records/{id}:
    get:
      operationId: record
      summary: One union record
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "200": {description: The record, content: {application/json: {schema: {$ref: "#/components/schemas/Record"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/sources:
    get:
      operationId: sources
      summary: Each source with its last run
      responses:
        "200":
          description: The sources
          content:
            application/json:
              schema: {type: object, required: [sources], properties: {sources: {type: array, items: {$ref: "#/components/schemas/Source"}}}}
  /api/sources/{name}:
    get:
      operationId: source
      summary: A source with the quality of its records and its recent runs
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        "200": {description: The source, content: {application/json: {schema: {$ref: "#/components/schemas/Source"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/collections/{name}/records:
    parameters: [&name {name: name, in: path, required: true, schema: {type: string}}]
    post:
      operationId: createRecord
      summary: Add a draft
      security: &bearer [{token: []}]
      requestBody: &entry {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Entry"}}}}
      responses:
        "201": &stored {description: The record as it is stored, content: {application/json: {schema: {$ref: "#/components/schemas/Stored"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/collections/{name}/records/{key}:
    parameters: [*name, &key {name: key, in: path, required: true, schema: {type: string}}]
    get: {operationId: readRecord, summary: A record with its staff fields, security: *bearer, responses: &answers {"200": *stored, default: {$ref: "#/components/responses/Error"}}}
    put: {operationId: replaceRecord, summary: Replace all of its fields, security: *bearer, requestBody: *entry, responses: *answers}
    patch: {operationId: changeRecord, summary: Change the fields that are named, security: *bearer, requestBody: *entry, responses: *answers}
    delete: {operationId: deleteRecord, summary: Delete it so that it can be restored, security: *bearer, responses: *answers}
  /api/collections/{name}/records/{key}/{action}:
    parameters:
      - *name
      - *key
      - {name: action, in: path, required: true, schema: {enum: [submit, approve, return, publish, withdraw, restore]}}
    post:
      operationId: takeStep
      summary: Take a step of the workflow
      security: *bearer
      requestBody: {content: {application/json: {schema: {type: object, properties: {note: {type: string}, revision: {type: integer}}}}}}
      responses: *answers
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  responses:
    Error:
      description: Why the request was refused
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: {type: string}}}
  schemas:
    Hit:
      type: object
      required: [id, source, oai_identifier, title, date, year_from, year_to, url]
      properties:
        id: {type: string}
        source: {type: string}
        oai_identifier: {type: string}
        title: &text {type: [string, "null"]}
        creator: *text
        date: {type: [string, "null"], description: As the source wrote it.}
        year_from: {type: [integer, "null"], description: 221 BCE is -221.}
        year_to: {type: [integer, "null"]}
        holder: {type: string}
        url: {type: [string, "null"], description: The record's page at its source.}
        thumbnail: *text
        page: {type: string, description: The record's page here.}
    Results:
      type: object
      required: [total, hits, facets, next]
      properties:
        total: {type: integer}
        hits: {type: array, items: {$ref: "#/components/schemas/Hit"}}
        facets:
          type: object
          additionalProperties:
            type: array
            items: {type: object, required: [value, count], properties: {value: {type: string}, count: {type: integer}}}
        next: *text
        is_partial: {type: boolean, description: "Only while search is catching up, and passes over records that changed lately."}
        split_into: {type: array, items: {type: string}, description: "The words searched, where a run that matched nothing was split."}
        included:
          type: object
          description: For each name in the query, its variants from the authority files that were searched too.
          additionalProperties: {type: array, items: {type: string}}
    Record:
      allOf:
        - $ref: "#/components/schemas/Hit"
        - type: object
          properties:
            datestamp: {type: string}
            harvested_at: {type: string, format: date-time}
            collections: &texts {type: array, items: {type: string}}
            titles: *texts
            creators: *texts
            contributors: *texts
            dates: *texts
            types: *texts
            subjects: *texts
            materials: *texts
            measurements: *texts
            places: *texts
            periods: *texts
            descriptions: *texts
            inscriptions: *texts
            publishers: *texts
            languages: *texts
            relations: *texts
            identifiers: *texts
            rights: *texts
            holders: *texts
            images: *texts
    Suggestions:
      type: object
      required: [suggestions]
      properties:
        suggestions:
          type: array
          items:
            type: object
            required: [text, kind, query]
            properties:
              text: {type: string}
              kind: {enum: [creator, subject, type, material, place, title]}
              query: {type: string, description: The query that finds it.}
              count: {type: [integer, "null"]}
    Run:
      type: object
      required: [source, status, added, updated, unchanged, deleted, quarantined, message]
      properties:
        source: {type: string}
        status: {enum: [running, complete, partial, failed]}
        added: &count {type: integer}
        updated: *count
        unchanged: *count
        deleted: *count
        quarantined: *count
        message: {type: string}
    Source:
      type: object
      required: [name, title, url, records]
      properties:
        name: {type: string}
        title: {type: string}
        url: {type: string}
        schedule: *text
        records: *count
        quarantined: *count
        last_run: {anyOf: [{$ref: "#/components/schemas/Run"}, {type: "null"}]}
        runs: {type: array, items: {$ref: "#/components/schemas/Run"}}
        quality: {type: object, description: "Under `fields`: the share that has each, and a link to those that lack it."}
    Entry:
      type: object
      required: [fields]
      properties:
        fields: {type: object, description: "By label path, such as 尺寸[2]-數值. A value is a text or a list of texts."}
        revision: {type: integer, description: Refuse the change unless this is still the record's revision.}
    Stored:
      type: object
      required: [key, state, revision, fields]
      properties:
        key: {type: string}
        state: {enum: [draft, submitted, final, published, withdrawn, deleted]}
        is_public: {type: boolean}
        revision: *count
        fields: {type: object, additionalProperties: {type: string}}
