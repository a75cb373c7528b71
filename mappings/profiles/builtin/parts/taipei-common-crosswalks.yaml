# The rules for the groups of taipei-common.yaml (sections 7.2 and 7.3), as far as they are public.

anchors:
  - &work {each: related, first: ["{work}[（{remarks}）]", "{remarks}"]}
  - &image {each: image, before: 相關影像：, join: ["{type}", "{name}", "{size}", "{format}", "{date}", "{remarks}"]}
  - &reference {each: reference, before: 參考文獻：, join: ["{type}", "{citation}", "{remarks}", "{file}"]}

crosswalks:
  oai_dc:
    publisher: "{location.repository}"
    identifier: "{location.number}"
    relation: [*work, *image, *reference]
    rights: "{rights}"
  cdwalite:
    holder: ["{location.repository:institution}", "{location.repository}"]
    identifier:
      - {text: "{location.number}", parts: {type: accession}}
      - {text: "{location.former_number}", parts: {type: former}}
    description:
      - each: exhibition
        before: 展覽：
        join: ["{title}", {each: venue, first: ["{place}[（{date}）]", "{date}"]}]
      - "藏品狀態：{location.status}"
    related:
      - {<<: *work, parts: {type: 相關作品}}
      - {<<: *image, parts: {type: 相關影像}}
      - {<<: *reference, parts: {type: 參考文獻}}
    rights: "{rights}"
