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
        - &limit {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 100, default: 20}}
        - &cursor {name: cursor, in: query, schema: {type: string}, description: The `next` of the previous answer.}
        - {name: sort, in: query, schema: {enum: [relevance, oldest, newest, title, added], default: relevance}}
        - {name: exact, in: query, schema: {enum: ["0", "1"], default: "0"}, description: "With 1, only the words as they were typed are searched."}
        - &lang {name: lang, in: query, schema: {enum: [zh, en]}, description: "The language of each `label`. By default, that of Accept-Language, or else Chinese."}
        # Each facet is added here as the description is served.
      responses:
        "200": {description: A page of hits, content: {application/json: {schema: {$ref: "#/components/schemas/Results"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/suggest:
    get:
      operationId: suggest
      summary: Names, terms, concepts, people and titles that hold what has been typed
      parameters:
        - {name: q, in: query, schema: {type: string}}
        - *lang
      responses:
        "200": {description: Up to eight suggestions, content: {application/json: {schema: {$ref: "#/components/schemas/Suggestions"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/records/{id}:
    get:
      operationId: record
      summary: One union record
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - *lang
      responses:
        "200": {description: The record, content: {application/json: {schema: {$ref: "#/components/schemas/Record"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/people:
    get:
      operationId: people
      summary: The people whom public records name
      parameters:
        - {name: period, in: query, schema: {type: string}, description: The id of one of the answer's `periods`.}
        - {name: letter, in: query, schema: {type: string}, description: The first letter of the romanised name.}
        - {name: sort, in: query, schema: {enum: [count, name], default: count}}
        - *limit
        - *cursor
        - *lang
      responses:
        "200": {description: A page of people, content: {application/json: {schema: {$ref: "#/components/schemas/People"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/people/{id}:
    get:
      operationId: person
      summary: A person with their works across the union
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, description: "Such as wen-zhengming, person/wen-zhengming or name/吳華源."}
        - {name: qualifier, in: query, schema: {$ref: "#/components/schemas/Qualifier"}, description: "With it, the answer is a page of those works."}
        - {name: institution, in: query, schema: {type: string}, description: Beside `qualifier`.}
        - *limit
        - *cursor
        - *lang
      responses:
        "200":
          description: The person, or a page of works
          content:
            application/json:
              schema: {oneOf: [{$ref: "#/components/schemas/Person"}, {$ref: "#/components/schemas/PageOfWorks"}]}
        default: {$ref: "#/components/responses/Error"}
  /api/concepts:
    get:
      operationId: concepts
      summary: The concepts of one kind that public records have, as a tree
      parameters:
        - {name: kind, in: query, schema: {enum: [object, format, material, technique, ware, script, subject, period, culture, place]}}
        - *lang
      responses:
        "200": {description: The tree, content: {application/json: {schema: {$ref: "#/components/schemas/Concepts"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/concepts/{id}:
    get:
      operationId: concept
      summary: A concept with its works across the union
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, description: Such as object/bowl.}
        - *lang
      responses:
        "200": {description: The concept, content: {application/json: {schema: {$ref: "#/components/schemas/Concept"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/institutions:
    get:
      operationId: institutions
      summary: The institutions that hold the works
      responses:
        "200": {description: The institutions, content: {application/json: {schema: {$ref: "#/components/schemas/Institutions"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/institutions/{name}:
    get:
      operationId: institution
      summary: An institution with its collections, objects, people and periods
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
        - *lang
      responses:
        "200": {description: The institution, content: {application/json: {schema: {$ref: "#/components/schemas/Institution"}}}}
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
        year_from: {type: [integer, "null"], description: "221 BCE is -221. Where the holder gives no years these may be inferred, and `inferred` then has them too."}
        year_to: {type: [integer, "null"]}
        holder: {type: string}
        url: {type: [string, "null"], description: The record's page at its source.}
        thumbnail: *text
        page: {type: string, description: The record's page here.}
        inferred:
          type: object
          description: What the union catalogue inferred, and the holder does not state. Empty where nothing was.
          properties:
            creator: {type: string}
            qualifier: {enum: [attributed], description: Only where the work is merely attributed to that creator.}
            year_from: {type: integer}
            year_to: {type: integer}
        gloss: {type: [string, "null"], description: "The concepts in a title that is not in letters, in English. It is not a translation."}
    Results:
      type: object
      required: [total, hits, facets, next]
      properties:
        total: {type: integer}
        hits: &hits {type: array, items: {$ref: "#/components/schemas/Hit"}}
        facets: {$ref: "#/components/schemas/Facets"}
        understood: {type: array, items: {$ref: "#/components/schemas/QueryPart"}, description: What each part of the query was taken for.}
        next: *text
        is_partial: {type: boolean, description: "Only while search is catching up, and passes over records that changed lately."}
        split_into: {type: array, items: {type: string}, description: "The words searched, where a run of characters was split."}
        included:
          type: object
          description: For each name in the query, its variants from the authority files that were searched too.
          additionalProperties: {type: array, items: {type: string}}
    Facets:
      type: object
      additionalProperties:
        type: array
        items:
          type: object
          required: [value, count]
          properties:
            value: {type: string}
            label: {type: string, description: "For object, medium, person, rights and language, whose values are ids."}
            count: {type: integer}
    QueryPart:
      type: object
      required: [text, field, kind, concepts]
      properties:
        text: {type: string}
        field: *text
        kind: {enum: [concept, person, period, name, words, ignored]}
        concepts: {type: array, items: {$ref: "#/components/schemas/Label"}}
        year_from: {type: integer}
        year_to: {type: integer}
        qualifier: {$ref: "#/components/schemas/Qualifier"}
    Qualifier: {enum: [maker, attributed, after, contributor, subject]}
    Label:
      type: object
      required: [id, kind, label, labels]
      properties:
        id: {type: string}
        kind: {enum: [object, format, material, technique, ware, script, subject, period, culture, place, person]}
        label: {type: string, description: In the reader's language.}
        labels: {type: object, additionalProperties: {type: string}, description: The preferred label in each language.}
    Link:
      allOf:
        - $ref: "#/components/schemas/Label"
        - type: object
          required: [from, is_inferred]
          properties:
            from: {type: string, description: "The key of the record in which it was found, or `correction`."}
            is_inferred: {type: boolean, description: False where the holder states it in the field that is meant for it.}
            qualifier: {$ref: "#/components/schemas/Qualifier"}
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
            concepts: &links {type: array, items: {$ref: "#/components/schemas/Link"}}
            persons: *links
    Named:
      allOf:
        - $ref: "#/components/schemas/Label"
        - type: object
          required: [year_from, year_to, page]
          properties:
            year_from: {type: [integer, "null"]}
            year_to: {type: [integer, "null"]}
            page: {type: string}
    Counted:
      allOf:
        - $ref: "#/components/schemas/Named"
        - {type: object, required: [count], properties: {count: {type: integer}}}
    Described:
      allOf:
        - $ref: "#/components/schemas/Counted"
        - type: object
          required: [all_labels, are_years_approximate, vocabulary, context, works, facets]
          properties:
            all_labels: {type: object, additionalProperties: *texts}
            are_years_approximate: {type: boolean}
            vocabulary: {type: [string, "null"], description: "`built-in`, which is model-compiled; another's name; or null for a name that none has."}
            context: {type: array, items: {$ref: "#/components/schemas/Named"}, description: The periods and places that it belongs to.}
            facets: {$ref: "#/components/schemas/Facets"}
    Person:
      allOf:
        - $ref: "#/components/schemas/Described"
        - type: object
          required: [courtesy_names, art_names]
          properties:
            courtesy_names: *texts
            art_names: *texts
            works:
              type: object
              propertyNames: {$ref: "#/components/schemas/Qualifier"}
              additionalProperties: {$ref: "#/components/schemas/Works"}
    Concept:
      allOf:
        - $ref: "#/components/schemas/Described"
        - type: object
          required: [broader, narrower]
          properties:
            broader: &counted {type: array, items: {$ref: "#/components/schemas/Counted"}}
            narrower: *counted
            works: {$ref: "#/components/schemas/Works"}
    Works:
      type: object
      required: [count, institutions]
      properties:
        count: {type: integer}
        institutions: &institutions {type: array, items: {$ref: "#/components/schemas/Institution"}}
    PageOfWorks:
      type: object
      required: [total, hits, next]
      properties: {total: {type: integer}, hits: *hits, next: *text}
    People:
      type: object
      required: [total, people, periods, next]
      properties: {total: {type: integer}, people: *counted, periods: *counted, next: *text}
    Branch:
      allOf:
        - $ref: "#/components/schemas/Counted"
        - type: object
          required: [narrower]
          properties:
            narrower: &branches {type: array, items: {$ref: "#/components/schemas/Branch"}}
    Concepts:
      type: object
      required: [kind, kinds, concepts]
      properties:
        kind: {type: string}
        kinds: {type: object, additionalProperties: {type: integer}, description: How many concepts of each kind the records have.}
        concepts: *branches
    Institution:
      type: object
      required: [name, count, page]
      properties:
        name: {type: string}
        count: {type: integer}
        page: {type: string}
        hits: *hits
        facets: {$ref: "#/components/schemas/Facets"}
    Institutions:
      type: object
      required: [institutions]
      properties: {institutions: *institutions}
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
              kind: {enum: [creator, subject, type, material, place, title, concept, person]}
              query: {type: string, description: The query that finds it.}
              count: {type: [integer, "null"]}
              concept: {$ref: "#/components/schemas/Label"}
              page: {type: string, description: "For a concept or a person: its page, which has `count` records."}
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
