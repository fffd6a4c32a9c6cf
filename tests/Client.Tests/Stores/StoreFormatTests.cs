using System.Text.Json;
using System.Text.Json.Nodes;
using CalGrid.Grains.Storage;
using CalGrid.Silo.Embedded;

namespace CalGrid.Client.Tests.Stores;

/// <summary>
/// Each format-N folder holds a store that was written in that format, and what commands answered from it then.
/// Once a format is released its folder never changes: later releases may add members to the answers, and nothing else.
/// </summary>
public sealed class StoreFormatTests : IDisposable
{
    private readonly Tool _tool = new();

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, RecordFormat.Version)];

    public void Dispose() => _tool.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task AStoreOfEachFormat_OpensWhole(int format)
    {
        var answers = await CheckAnswersAsync($"format-{format}");

        // A job that was stopped part-way must still come to its end.
        var stopped = answers["jobs list"]["jobs"].AsArray().Single(job => (string)job["status"] == "interrupted");
        Assert.Single((await _tool.RunAsync($"jobs resume {stopped["job"]} --json")).Expect(0).Json["fits"].AsArray());
    }

    [Fact]
    public async Task TheFitsOfTheOtherModels_OpenToo() => Assert.NotEmpty(await CheckAnswersAsync("format-1-models"));

    [Fact]
    public async Task ANewerFormat_IsRefused_AndLeftAsItIs()
    {
        Restore("format-1");
        using (var store = new StoreFolder(_tool.Store).Open())
        {
            await store.WriteAsync(new RecordChange(Groups.Store, "format", [.. """{ "format": 999, "value": "" }"""u8]));
        }

        var before = await File.ReadAllBytesAsync(Path.Combine(_tool.Store, "store.db"));

        var run = await _tool.RunAsync("calibrate --model gaussian", Repository.Sample("gbpusd_daily.csv"));

        Assert.Contains("format 999, which a newer CalGrid wrote", run.Expect(2).Error);
        Assert.Equal(before, await File.ReadAllBytesAsync(Path.Combine(_tool.Store, "store.db")));
    }

    [Fact]
    public async Task Pruning_DeletesOldJobsAndFits_AndKeepsWhatCurrentFitsNeed()
    {
        Restore("format-1");
        var before = (await _tool.RunAsync("fits export --json")).Expect(0).Out;

        var spared = (await _tool.RunAsync("prune --jobs 36500d --fits 36500d --json")).Expect(0).Json;
        var pruned = (await _tool.RunAsync("prune --jobs 0d --fits 0d --json")).Expect(0).Json;

        Assert.Equal((0, 0), ((int)spared["jobs"], (int)spared["fits"]));
        Assert.Equal((6, 1), ((int)pruned["jobs"], (int)pruned["fits"]));
        Assert.Equal(before, (await _tool.RunAsync("fits export --json")).Out);
        (await _tool.RunAsync("fits show --instrument gbp --model hme --report", _tool.Folder.PathOf("report.html"))).Expect(0);
        Assert.Empty((await _tool.RunAsync("jobs list --json")).Json["jobs"].AsArray());
    }

    // Numbers that are computed afresh may differ by rounding on another processor.
    private static void Holds(JsonNode expected, JsonNode actual, string where)
    {
        if (expected is JsonObject members)
        {
            members.ToList().ForEach(member => Holds(member.Value, actual[member.Key], $"{where}.{member.Key}"));
        }
        else if (expected is JsonArray items)
        {
            Assert.Equal(items.Count, actual.AsArray().Count);
            items.Index().ToList().ForEach(item => Holds(item.Item, actual[item.Index], $"{where}[{item.Index}]"));
        }
        else if (expected?.GetValueKind() == JsonValueKind.Number)
        {
            Near.Relative((double)expected, (double?)actual, 1e-9, where);
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(expected, actual), $"{where}: expected {expected}, got {actual}");
        }
    }

    private async Task<JsonObject> CheckAnswersAsync(string name)
    {
        var answers = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(Restore(name), "answers.json"))).AsObject();
        foreach (var (line, expected) in answers)
        {
            var run = await _tool.RunAsync($"{line} --json --report", _tool.Folder.PathOf("report.html"));
            Assert.True(run.Out.Length > 0, run.Error);
            Holds(expected, run.Json, line);
        }

        return answers;
    }

    private string Restore(string name)
    {
        var folder = Path.Combine(Repository.Root, "tests", "Client.Tests", "Stores", name);
        Directory.CreateDirectory(_tool.Store);
        File.WriteAllBytes(Path.Combine(_tool.Store, "store.db"), File.ReadAllBytes(Path.Combine(folder, "store.db")));
        return folder;
    }
}
