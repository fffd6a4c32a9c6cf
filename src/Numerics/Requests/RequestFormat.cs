using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Requests as JSON objects, whose member <c>command</c> gives the kind. A new kind of request is one line here.</summary>
internal sealed class RequestFormat(ImmutableDictionary<string, Type> kinds)
{
    private const string CommandMember = "command";

    /// <summary>For JSON from users: a misspelt member would otherwise be dropped, and its default used in silence.</summary>
    public static JsonSerializerOptions Strict { get; } = CreateStrict(new SingleChoiceConverter());

    public static RequestFormat Standard { get; } = new RequestFormat([])
        .With<CalibrateRequest>("calibrate")
        .With<SimulateRequest>("simulate")
        .With<ForecastRequest>("forecast")
        .With<CompareRequest>("compare")
        .With<UpdateRequest>("update")
        .With<RegimesRequest>("regimes")
        .With<PriceRequest>("price")
        .With<SwaptionsRequest>("swaptions")
        .With<MortgagesRequest>("mortgages")
        .With<HedgeRequest>("hedge")
        .With<RiskRequest>("risk")
        .With<OptimizeRequest>("optimize")
        .With<PricingErrorsRequest>("pricing-errors")
        .With<BacktestRequest>("backtest");

    /// <param name="first">Converters that go before the standard ones.</param>
    public static JsonSerializerOptions CreateStrict(params JsonConverter[] first)
    {
        var options = new JsonSerializerOptions(Json.Exact)
        {
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            NumberHandling = JsonNumberHandling.Strict,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };
        Array.ForEach(first, converter => options.Converters.Insert(0, converter));
        return options;
    }

    public RequestFormat With<TRequest>(string command)
        where TRequest : Request => new(kinds.Add(command, typeof(TRequest)));

    public string CommandOf(Request request) => kinds.First(kind => kind.Value == request.GetType()).Key;

    /// <summary>Each kind of request with the type of its answer, by command.</summary>
    public IEnumerable<(string Command, Type Request, Type Result)> Kinds =>
        kinds
            .OrderBy(kind => kind.Key, StringComparer.Ordinal)
            .Select(kind => (kind.Key, kind.Value, kind.Value.BaseType!.GetGenericArguments()[0]));

    public JsonObject Write(Request request)
    {
        var json = JsonSerializer.SerializeToNode(request, request.GetType(), Strict)!.AsObject();
        json.Insert(0, CommandMember, CommandOf(request));
        return json;
    }

    /// <summary>Reads a request, taking <paramref name="json"/> apart as it does so.</summary>
    /// <exception cref="InputException">The JSON is not a request.</exception>
    public Request Read(JsonNode? json)
    {
        if (json is not JsonObject members || members[CommandMember]?.GetValueKind() != JsonValueKind.String)
        {
            throw new InputException($"A request is an object whose '{CommandMember}' is one of: {string.Join(", ", kinds.Keys.Order())}.");
        }

        var command = (string)members[CommandMember]!;
        var type = kinds.GetValueOrDefault(command) ?? throw Spelling.Unknown(CommandMember, command, kinds.Keys.Order());
        members.Remove(CommandMember);
        RefuseNullItems(members);
        try
        {
            return (Request)members.Deserialize(type, Strict)!;
        }
        catch (JsonException error)
        {
            throw new InputException($"The {command} request is not valid at {error.Path}: {Explain(error, type)}", error);
        }
    }

    /// <summary>The ids of the datasets that a request names: its members called <c>dataset</c>, at any depth.</summary>
    public IEnumerable<string> DatasetsOf(Request request) =>
        Descendants(Write(request)).OfType<JsonObject>().Select(members => members["dataset"]?.ToString()).OfType<string>().Distinct();

    /// <summary>A node, and every object, list and value inside it.</summary>
    public static IEnumerable<JsonNode> Descendants(JsonNode? json) => json switch
    {
        null => [],
        JsonObject members => members.SelectMany(member => Descendants(member.Value)).Prepend(json),
        JsonArray items => items.SelectMany(Descendants).Prepend(json),
        _ => [json],
    };

    // The serializer's own messages name .NET types, which mean nothing to whoever wrote the JSON.
    private static string Explain(JsonException error, Type request)
    {
        if (!error.Message.Contains("could not be mapped", StringComparison.Ordinal))
        {
            return error.Message.Contains("missing required", StringComparison.Ordinal)
                ? $"it lacks {error.Message.Split(": ")[^1]}"
                : $"this member takes {KindOf(error.Message)}.";
        }

        var members = request.GetProperties().Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name));
        return error.Path?.Split('.') is [_, var member] ? Spelling.Unknown("member", member, members).Message : "there is no such member.";
    }

    private static string KindOf(string message) => message.Split(" converted to ")[^1].Split(". Path")[0] switch
    {
        var type when type.Contains("IReadOnlyList", StringComparison.Ordinal) => "a list, even of one value",
        var type when type.Contains("System.Double", StringComparison.Ordinal) => "a number",
        var type when type.Contains("System.Int", StringComparison.Ordinal) => "a whole number",
        var type when type.Contains("DateOnly", StringComparison.Ordinal) => "a date such as 2024-11-29",
        _ => "another kind of value; /openapi/v1.json says which",
    };

    // The serializer checks members for null, but not the items of a list.
    private static void RefuseNullItems(JsonNode? json)
    {
        if (Descendants(json).OfType<JsonArray>().FirstOrDefault(items => items.Contains(null)) is { } list)
        {
            throw new InputException(
                $"The request is not valid at {list.GetPath()}[{list.IndexOf(null)}]: an item of a list cannot be null.");
        }
    }
}
