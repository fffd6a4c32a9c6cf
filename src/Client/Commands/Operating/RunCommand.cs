using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using CalGrid.Client.Files;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid run</c>.</summary>
internal static class RunCommand
{
    private const int DatasetIdLength = 64;

    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var file = new Argument<string>("REQUEST.json") { Description = "A request, or an array of them to run in order." };
        Symbol[] inputs = [file, .. common.Reading.ForData, .. common.ForJob];
        return Commands.Create("run", terminal, common, inputs, session =>
        {
            var path = session.CheckInput(session.Get(file)!);
            var json = Parse(path);
            ReadDataFiles(json, Path.GetDirectoryName(path) ?? "", session);
            return json is JsonArray batch
                ? RunBatchAsync([.. batch.Select(RequestFormat.Standard.Read)], session)
                : session.RunAsync(RequestFormat.Standard.Read(json));
        });
    }

    private static JsonNode? Parse(string path)
    {
        try
        {
            var leniency = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                AllowDuplicateProperties = false,
            };
            return JsonNode.Parse(File.ReadAllText(path), documentOptions: leniency);
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read {path}: {error.Message}", error);
        }
    }

    // A file on this machine may give a path, relative to itself, wherever the HTTP API takes a dataset's id.
    private static void ReadDataFiles(JsonNode? json, string folder, Session session)
    {
        foreach (var input in RequestFormat.Descendants(json).OfType<JsonObject>().ToList())
        {
            if (TextOf(input["dataset"]) is { } name && !(name.Length == DatasetIdLength && name.All(char.IsAsciiHexDigit)))
            {
                var options = TakeReadOptions(input, session.ReadOptions);
                var read = session.ReadInstruments([Path.Combine(folder, name)], TextOf(input["instrument"]), options, takesCurves: true);
                input["dataset"] = read is [var only]
                    ? only.Dataset
                    : throw new InputException($"{name} holds several symbols; name one with an 'instrument' beside the 'dataset'.");
            }
        }
    }

    // The member 'read' beside a path holds reading flags, which replace those of the command line.
    private static ReadOptions TakeReadOptions(JsonObject input, ReadOptions defaults)
    {
        if (!input.TryGetPropertyValue("read", out var read))
        {
            return defaults;
        }

        input.Remove("read");
        var flags = read as JsonObject ?? throw new InputException("'read' must be an object, such as { \"column\": \"Close\" }.");
        var known = ReadOptions.Flags.Select(flag => flag.Name).ToList();
        return flags.Select(flag => flag.Key).Except(known).FirstOrDefault() is { } unknown
            ? throw Spelling.Unknown("member of 'read'", unknown, known)
            : defaults.With(name => flags[name]?.ToString());
    }

    private static string? TextOf(JsonNode? json) => json?.GetValueKind() == JsonValueKind.String ? (string?)json : null;

    private static async Task<int> RunBatchAsync(List<Request> requests, Session session)
    {
        if (session.WantsCsv)
        {
            throw new InputException(
                "--out writes one table, but a batch has one for each request. Use --json, or run the requests apart.");
        }

        var runner = new JobRunner(session);
        var answers = new List<object>();
        try
        {
            foreach (var request in requests)
            {
                answers.Add(await runner.AnswerAsync(request));
            }
        }
        catch (InputException mistake)
        {
            throw new InputException($"Request {answers.Count + 1} of {requests.Count}: {mistake.Message}", mistake);
        }
        finally
        {
            session.Show(answers, () => answers.SelectMany(JobRunner.TablesOf));
        }

        return answers.Select(JobRunner.ExitCodeOf).DefaultIfEmpty().Max();
    }
}
