# What a column can be taken for when a profile is inferred, and where each kind of column is published.
# Headings are compared without regard to case, width, spacing or character variant, and earlier ones are preferred.
# $ stands for the column's field.
#
# A heading that might hide something private is in no list: notes, 備註, location, place (a shelf), origin (a donor),
# key, start date and end date (a loan). A holder may be a private lender, so a heading under `if_institutions` is taken
# only where every sampled value names a museum or the like.
# A `vague` heading is taken only where the file has none of the role's `headings`: beside a title, "name" may be a
# person, and beside an era, "date" may be the day of purchase. A `secondary` one is always taken, and displaces none.

id:
  means: the record's key
  headings: [典藏號, 文物統一編號, 統一編號, 典藏編號, 藏品編號, 文物編號, 登錄號, 登錄編號, 館藏編號, 館藏號, 入藏號,
    總登記號, 機關管理番號, 收藏番號, 所藏番號, 登錄番號, 資料番號, 作品番號, 收藏品番號, 列品番號, 管理番號,
    소장품번호, accession number, accession no, acno, acc no, object number, object no, inventory number, inventory no,
    inv no, museum number, catalogue number, catalog number, registration number, object inventory number,
    main reference number, reference code, id, identifier, object id, record id, item id, artwork id, work id, uid,
    uuid, 識別碼, 識別號, 識別子, 作品編號, 作品號, 物件編號, 編號, 藏品號, 文物號]
  oai_dc: {identifier: "{$}"}
  cdwalite: {identifier: {text: "{$}", parts: {type: accession}}}

identifier:
  means: another identifier
  headings: [isbn, issn, doi, ark, system number, object persistent identifier, guid]
  oai_dc: {identifier: "{$}"}
  cdwalite: {identifier: "{$}"}

title:
  means: title
  headings: [題名, 品名, 作品名, 作品名稱, 文物名稱, 藏品名稱, 典藏名稱, 中文品名, 中文名稱, 中文題名, 主要題名,
    正題名, 主題名, 標題, 資料名, 資料名稱, 器名, 書名, 品名中文, 物件名稱, 文物名, 藏品名, 作品題名, 題目, タイトル,
    作品タイトル, title, title of work, work title, object title, artwork title, item title, main title, primary title,
    名稱, item name, 작품명, 명칭, 제목, 主要名稱, common.title]
  vague: [name]
  secondary: [英文品名, 英文名稱, 英文題名, 其他題名, 其他名稱, 次要名稱, 副題名, 別名, 原品名, 作品名かな, 作品名よみ,
    作品名カナ, english title, alternative title, alternate title, other title, subtitle, foreign title,
    title in original language]
  oai_dc: {title: "{$}"}
  cdwalite: {title: "{$}"}

creator:
  means: creator
  headings: [作者, 創作者, 著作者, 作者名, 作者姓名, 作家, 作家名, 藝術家, 著者, 製作者, 制作者, 畫家, creator,
    creators, artist, artists, all artists, artist name, artist display name, artist title, maker, makers,
    primary maker, 제작자, 작가, object creator, primary maker name, creators-description]
  vague: [author, authors, photographer, 攝影者, 撰者, artist display, artist alpha sort]
  oai_dc: {creator: "{$}"}
  cdwalite: {creator: "{$}"}

contributor:
  means: contributor
  headings: [貢獻者, contributor, contributors]
  oai_dc: {contributor: "{$}"}
  cdwalite: {creator: {text: "{$}", parts: {role: contributor}}}

publisher:
  means: publisher
  headings: [出版者, 出版社, 發行者, publisher]
  oai_dc: {publisher: "{$}"}
  cdwalite: {creator: {text: "{$}", parts: {role: publisher}}}

date:
  means: date
  headings: [創作時間, 創作年代, 創作日期, 創作年, 製作年代, 制作年代, 製作年, 制作年, 製作時間, 作品年代, 出版年,
    年代, 時代世紀, 時代, 紀年, object date, creation date, date made, production date, date text, display date,
    date display, dated, dating, era, period/century, century, 시대/세기, 시대, object creation date, primary date,
    common.temporal]
  vague: [date created, date, 日期, year, 年份]
  oai_dc: {date: "{$}"}
  cdwalite: {date: "{$}"}

period:
  means: period
  headings: [朝代, 時期, 年號, 風格, period, dynasty, reign, style, style title]
  oai_dc: {coverage: "{$}"}
  cdwalite: {style: "{$}"}

earliest:
  means: earliest year
  headings: [起始年, 開始年, 年代起, 時代範圍開始, object begin date, date begin, date start, start year, year start,
    year from, earliest date, earliest year, earliest period, creation date earliest, date range-start year]
  cdwalite: {earliest: "{$}"}

latest:
  means: latest year
  headings: [結束年, 終止年, 年代迄, 時代範圍終了, object end date, date end, end year, year end, year to, latest date,
    latest year, latest period, creation date latest, date range-end year]
  cdwalite: {latest: "{$}"}

type:
  means: kind of object
  headings: [類型, 文物類型, 作品類型, 藏品類型, 資料類型, 資源類型, 器類, 器形, 種別, 種類, object name, object type,
    work type, item type, type, 종류, artwork type title]
  oai_dc: {type: "{$}"}
  cdwalite: {type: "{$}"}

category:
  means: category
  headings: [分類, 類別, 文物類別, 文物分類, 藏品類別, 藏品分類, 作品類別, 分野, ジャンル, カテゴリ, カテゴリー,
    category, categories, classification, genre, 분류, classification title]
  oai_dc: {type: "{$}"}
  cdwalite: {classification: "{$}"}

subject:
  means: subjects
  headings: [主題, 關鍵字, 關鍵詞, 主題詞, 標籤, 題材, 件名, キーワード, subject, subjects, keywords, keyword, tags,
    topics, topic, subject titles, tags-term, subjects-children-children-children-name]
  display: "{$:terms}"
  oai_dc: {subject: "{$:terms}"}
  cdwalite: {subject: "{$:terms}"}

description:
  means: description
  type: longtext
  headings: [說明, 描述, 解說, 簡介, 文物描述, 文物說明, 文物簡介, 作品說明, 作品描述, 作品簡介, 作品解說, 藏品描述,
    藏品說明, 內容描述, 內容簡介, 內容說明, 概要, 介紹, 解釋, 說明文, description, desc, descriptions, abstract,
    label text, physical description, 설명, wall description, common.description]
  vague: [內容, 摘要, summary]
  oai_dc: {description: "{$}"}
  cdwalite: {description: "{$}"}

inscription:
  means: inscription
  type: longtext
  headings: [銘文, 銘文等, 款識, 題識, 題跋, 釋文, 落款, 印記, inscription, inscriptions, marks, 명문,
    inscriptions-inscription]
  vague: [signature]
  oai_dc: {description: "{$}"}
  cdwalite: {inscription: "{$}"}

size:
  means: size
  headings: [尺寸, 法量, 寸法, 大小, 規格, 作品尺寸, 文物尺寸, サイズ, 大きさ, size, dimensions, dimension, measurements, measurement, extent,
    format, 格式, 크기]
  oai_dc: {format: "{$}"}
  cdwalite: {measurements: "{$}"}

material:
  means: material or technique
  headings: [材質, 質材, 媒材, 材料, 質地, 技法, 素材, 品質形狀, 材質形狀, 材質技法, 技法・材質, 材質・技法, medium,
    material, materials, technique, techniques, medium display, materials and techniques, 재질/형태, 재질,
    sample material, sample technique]
  oai_dc: {format: "{$}"}
  cdwalite: {materials: "{$}", material: "{$:terms}"}

culture:
  means: culture
  headings: [文化, 考古學文化, 族群, culture]
  oai_dc: {coverage: "{$}"}
  cdwalite: {culture: "{$}"}

place:
  means: place of origin
  headings: [產地, 製作地, 制作地, 創作地點, 製作地點, 國別, 地區, 範圍, place made, place of origin,
    place of production, production place, country/origin, country, region, coverage, 제작지, primary place]
  oai_dc: {coverage: "{$}"}
  cdwalite: {place: "{$}"}

findspot:
  means: place of discovery
  headings: [出土地, 出土地點, excavation site, findspot, 출토지]
  oai_dc: {coverage: "{$}"}
  cdwalite: {place: {text: "{$}", parts: {type: discoveryLocation}}}

holder:
  means: holding institution
  headings: [典藏單位, 典藏機構, 典藏機關, 館藏單位, 收藏單位, 所藏館, 所藏機關, repository, holding institution]
  vague: [博物館, museum]
  if_institutions: [所藏者, holder, institution, 소장자]
  oai_dc: {publisher: "{$}"}
  cdwalite: {holder: "{$}"}

language:
  means: language
  headings: [語言, 語文, 言語, language]
  oai_dc: {language: "{$}"}
  cdwalite: {subject: {text: "{$}", parts: {type: language}}}

relation:
  means: related work
  headings: [關聯, 相關作品, 相關藏品, 系列, relation, related works, series]
  oai_dc: {relation: "{$}"}
  cdwalite: {related: "{$}"}

rights:
  means: rights
  headings: [權利, 權利聲明, 授權方式, 版權, 著作權, 權利表示, ライセンス, rights, licence, license, copyright,
    rights statement, rights and reproduction, share license status]
  vague: [授權]
  oai_dc: {rights: "{$}"}
  cdwalite: {rights: "{$}"}

page:
  means: link to the record's page
  type: url
  headings: [網址, 連結, 網頁, 網頁連結, 作品網址, 作品連結, 藏品網址, 藏品連結, 詳細網址, 詳細頁面, 原始連結,
    來源網址, リンク, 詳細url, ページurl, url, link, page, object url, page url, page link, web url, record url,
    item url, detail url, source url, link resource, permalink, landing page, uri, href, record link, common.link url]
  oai_dc: {identifier: "{$}"}
  cdwalite: {page: "{$}"}

thumbnail:
  means: link to a small image
  type: url
  headings: [縮圖, 縮圖網址, 縮圖連結, 縮略圖, サムネイル, サムネイルurl, thumbnail, thumbnail url, thumb, thumb url,
    image url s, primary image small, image small, common.thumbnail url]
  oai_dc: {identifier: "{$}"}
  cdwalite: {thumbnail: "{$}"}

image:
  means: link to an image
  type: url
  headings: [圖片, 圖片網址, 圖片連結, 圖檔, 圖檔網址, 圖檔連結, 影像, 影像網址, 影像連結, 圖像, 照片, 照片網址, 畫像,
    畫像url, 圖片url, image, image url, image link, image url m, image url l, primary image, image web, img, img url,
    picture, photo, photo url, object image, images-web-url]
  oai_dc: {identifier: "{$}"}
  cdwalite: {image: "{$}"}
