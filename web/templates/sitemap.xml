<?xml version="1.0" encoding="UTF-8"?>
{% set address = site() %}
{% if entries is none %}
<sitemapindex xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
{% for number in range(1, pages + 1) %}
<sitemap><loc>{{ address }}/sitemap-{{ number }}.xml</loc></sitemap>
{% endfor %}
</sitemapindex>
{% else %}
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
<url><loc>{{ address }}/</loc></url>
{% for id, changed in entries %}
<url><loc>{{ address }}/records/{{ id }}</loc><lastmod>{{ changed }}</lastmod></url>
{% endfor %}
</urlset>
{% endif %}
