// Shows the OpenAPI document. FastAPI's own viewers load their scripts from outside, which a floor may not reach.
import { byId, element } from "./common.js";

const api = await (await fetch("openapi.json")).json();
const nameOf = (schema) => schema.$ref.split("/").at(-1);
const bodyOf = (part) => part?.content?.["application/json"].schema;
const prose = (text = "") => text.split("`").map((part, odd) => (odd % 2 ? element("code", {}, part) : part));
const row = (...cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, ...cell)));

function typeOf(schema) {
  if (!schema) return [];
  if (schema.$ref) return [element("a", { href: `#${nameOf(schema)}` }, nameOf(schema))];
  if (schema.anyOf) return schema.anyOf.flatMap((option, index) => [index ? " or " : "", ...typeOf(option)]);
  if (schema.items) return ["list of ", ...typeOf(schema.items)];
  return [schema.enum?.join(", ") ?? schema.type];
}

function curl(method, path, body) {
  const fields = Object.entries(body ? api.components.schemas[nameOf(body)].properties : {});
  const example = Object.fromEntries(fields.map(([name, field]) => [name, field.examples?.[0] ?? field.default]));
  const data = body ? ` \\\n  -H 'Content-Type: application/json' \\\n  -d '${JSON.stringify(example)}'` : "";
  const token = api.security.length === 1 ? ` \\\n  -H "Authorization: Bearer $PICKWAVE_TOKEN"` : "";
  const url = new URL(".", location).href + path.slice(1).replace("{claim_id}", () => "$CLAIM_ID");
  return `curl${method === "post" ? " -X POST" : ""} "${url}"${token}${data}`;
}

function operation(path, method, { summary, description, parameters = [], requestBody, responses }) {
  const body = bodyOf(requestBody);
  const query = parameters.filter((parameter) => parameter.in === "query");
  return element(
    "section",
    { className: "card" },
    element("h3", {}, element("span", { className: "method" }, method.toUpperCase()), element("code", {}, path)),
    element("p", {}, element("b", {}, `${summary}. `), ...prose(description)),
    element("pre", {}, curl(method, path, body)),
    element(
      "table",
      {},
      ...query.map(({ name, schema, description }) => row([`?${name}`], typeOf(schema), prose(description))),
      ...(body ? [row(["Body"], typeOf(body), [])] : []),
      ...Object.entries(responses).map(([code, answer]) => row([code], typeOf(bodyOf(answer)), prose(answer.description))),
    ),
  );
}

function type([name, schema]) {
  const field = ([key, value]) => {
    const optional = schema.required?.includes(key) ? "" : " (optional)";
    return row([element("code", {}, key)], [...typeOf(value), optional], prose(value.description));
  };
  return element(
    "section",
    { className: "card", id: name },
    element("h3", {}, name),
    element("p", {}, ...(schema.enum ? typeOf(schema) : prose(schema.description))),
    element("table", {}, ...Object.entries(schema.properties ?? {}).map(field)),
  );
}

byId("docs").append(
  element("p", {}, `${api.info.summary} Version ${api.info.version}.`),
  ...Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, details]) => operation(path, method, details)),
  ),
  element("h2", {}, "Types"),
  ...Object.entries(api.components.schemas).map(type),
);
