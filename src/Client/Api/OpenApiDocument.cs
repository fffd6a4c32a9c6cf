using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using CalGrid.Grains.Pruning;
using CalGrid.Numerics;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Api;

/// <summary>Writes the OpenAPI 3.1 document from the routes, the request types and the catalog.</summary>
internal sealed partial class OpenApiDocument
{
    private const string Schemas = "#/components/schemas/";

    // Numbers and choices keep their types in the schema, which a custom converter would hide.
    private static readonly JsonSerializerOptions Options = new(RequestFormat.CreateStrict())
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { HideInternalMembers } },
    };

    private readonly JsonObject _schemas = [];

    public static JsonObject Of(IEnumerable<Route> routes)
    {
        var document = new OpenApiDocument();
        var paths = routes.GroupBy(route => route.Path).Select(path => Member(path.Key, new JsonObject(
            path.Select(route => Member(route.Method.ToLowerInvariant(), document.Operation(route))))));
        return new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject { ["title"] = "CalGrid", ["version"] = Product.Version },
            ["security"] = new JsonArray(new JsonObject(), new JsonObject { ["apiKey"] = new JsonArray() }),
            ["paths"] = new JsonObject(paths),
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject { ["apiKey"] = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" } },
                ["schemas"] = document._schemas,
            },
        };
    }

    // A request also carries what the tool or the server has worked out for it, which is no part of the API.
    private static void HideInternalMembers(JsonTypeInfo type)
    {
        foreach (var member in type.Properties.Where(own => own.AttributeProvider is PropertyInfo { GetMethod.IsPublic: false }).ToList())
        {
            type.Properties.Remove(member);
        }
    }

    private static KeyValuePair<string, JsonNode?> Member(string name, JsonNode? value) => new(name, value);

    private static JsonObject Parameter(string name, string place) =>
        new() { ["name"] = name, ["in"] = place, ["required"] = place == "path", ["schema"] = new JsonObject { ["type"] = "string" } };

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex PathValue();

    // The exporter cannot see through our converters, and knows nothing of the catalog.
    private JsonNode Refine(JsonSchemaExporterContext context, JsonNode schema, string name, bool isAnswer)
    {
        var type = Nullable.GetUnderlyingType(context.TypeInfo.Type) ?? context.TypeInfo.Type;
        if (schema is JsonObject members)
        {
            // A repeated part refers to its first place, counted from the root of its own schema.
            if (members["$ref"]?.ToString() is ['#', .. var pointer])
            {
                members["$ref"] = $"{Schemas}{name}{pointer}";
            }

            // Answers may gain members in later releases.
            if (isAnswer && members["additionalProperties"]?.GetValueKind() == JsonValueKind.False)
            {
                members.Remove("additionalProperties");
            }
        }

        return context.PropertyInfo?.Name switch
        {
            "settings" when type == typeof(IReadOnlyDictionary<string, string>) => Described("object", SettingsHelp()),
            "contracts" when type == typeof(IReadOnlyList<OptionTerms>) => new JsonObject
            {
                ["type"] = "array",
                ["items"] = SchemaOf(typeof(OptionTerms), isAnswer),
            },
            "models" when type == typeof(IReadOnlyList<string>) => new JsonObject
            {
                ["type"] = "array",
                ["items"] = Described("string", $"One of {string.Join(", ", Catalog.Models.Select(model => model.Id))}; or ID:NAME=VALUE."),
            },
            _ when type == typeof(DateTime) => Described(new JsonArray("string", "null"), "An ISO 8601 date, or date and time."),
            _ when type == typeof(ParameterValue) => Described(
                new JsonArray("number", "array", "null"),
                "A number, a vector or a matrix."),
            _ when type == typeof(Numerics.Market.Maturity) => Described(
                type == context.TypeInfo.Type ? new JsonArray("number", "string") : new JsonArray("number", "string", "null"),
                $"A maturity: {Numerics.Market.Maturity.Forms}."),
            _ when type == typeof(Age) => Described(new JsonArray("string", "null"), $"It takes {Age.Forms}."),
            _ => schema,
        };
    }

    private static JsonObject Described(JsonNode type, string description) => new() { ["type"] = type, ["description"] = description };

    private static string SettingsHelp() => "Settings by name, or by MODEL.NAME; GET /v1/models has their defaults and ranges.\n\n"
        + string.Concat(Catalog.Models.Where(model => model.Settings.Count > 0).Select(model =>
            $"- {model.Id}: {string.Join(", ", model.Settings.Select(setting => setting.Name))}\n"));

    private JsonObject Operation(Route route)
    {
        var responses = new JsonObject(
            route.Gives.Select(answer => Member($"{answer.Status}", Content("Success", answer.Body, isAnswer: true))))
        {
            ["default"] = Content("Problem details (RFC 9457)", typeof(ApiProblem), isAnswer: true),
        };
        JsonNode[] headers = route.Path == "/v1/jobs" && route.Takes is not null ? [Parameter("Idempotency-Key", "header")] : [];
        var operation = new JsonObject
        {
            ["summary"] = route.Summary,
            ["parameters"] = new JsonArray(
            [
                .. PathValue().Matches(route.Path).Select(match => Parameter(match.Groups[1].Value, "path")),
                .. route.Query.Select(name => Parameter(name, "query")),
                .. headers,
            ]),
            ["responses"] = responses,
        };
        if (route.Takes is { } body)
        {
            operation["requestBody"] = Content("The input", body, isAnswer: false);
        }

        return operation;
    }

    private JsonObject Content(string description, Type type, bool isAnswer)
    {
        var media =
            type == typeof(Stream) ? "application/octet-stream"
            : type == typeof(ApiProblem) ? ApiProblem.ContentType
            : "application/json";
        var schema = type == typeof(Stream) ? [] : new JsonObject { ["schema"] = SchemaOf(type, isAnswer) };
        return new JsonObject { ["description"] = description, ["content"] = new JsonObject { [media] = schema } };
    }

    private JsonObject SchemaOf(Type type, bool isAnswer)
    {
        var kinds = RequestFormat.Standard.Kinds.ToList();
        if (type == typeof(Request) || type == typeof(Result))
        {
            return new JsonObject
            {
                ["anyOf"] = new JsonArray([.. kinds.Select(kind => SchemaOf(isAnswer ? kind.Result : kind.Request, isAnswer))]),
            };
        }

        if (!_schemas.ContainsKey(type.Name))
        {
            var schema = _schemas[type.Name] = Options.GetJsonSchemaAsNode(type, new JsonSchemaExporterOptions
            {
                TreatNullObliviousAsNonNullable = true,
                TransformSchemaNode = (context, part) => Refine(context, part, type.Name, isAnswer),
            });
            foreach (var kind in kinds.Where(kind => kind.Request == type))
            {
                schema["properties"]!.AsObject().Insert(0, "command", new JsonObject { ["const"] = kind.Command });
            }
        }

        return new JsonObject { ["$ref"] = Schemas + type.Name };
    }
}
