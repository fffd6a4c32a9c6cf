using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid models</c>.</summary>
internal static class ModelsCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var id = new Argument<string?>("ID")
        {
            Description = "Show this model's settings and parameters.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return Commands.Create("models", terminal, common, [id, .. common.ForResult], session =>
        {
            var chosen = session.Get(id) is { } name ? Catalog.Find(name).Info : null;
            var models = chosen is null ? Catalog.Models : [chosen];
            return Task.FromResult(
                session.Show(
                    new { models },
                    () => chosen is null ? [List(models), Contracts(models)] : Describe(chosen),
                    () => chosen is null ? List(models) : Export(chosen)));
        });
    }

    private static Table List(IEnumerable<ModelInfo> models) => new(
        "Models",
        ["id", "data", "can", "summary"],
        models.Select(model => new object[] { model.Id, Names(model.Accepts), string.Join(", ", model.Capabilities), model.Summary }))
    {
        Note = "For a model's settings and parameters: calgrid models ID",
    };

    private static Table Export(ModelInfo model) => new(
        model.Id,
        ["kind", "name", "default", "allowed", "unit", "minimum", "maximum", "help"],
        [
            .. model.Settings.Select(own => new object?[] { "setting", own.Name, own.Default, own.Allowed, null, null, null, own.Help }),
            .. model.Parameters.Select(own =>
                new object?[] { "parameter", own.Name, null, null, own.Unit, own.Minimum, own.Maximum, own.Help }),
        ]);

    private static Table Contracts(IEnumerable<ModelInfo> models) => new(
        "Who prices what",
        ["contract", "models"],
        Enum.GetValues<ContractKind>().Select(kind => new[]
        {
            Json.NameOf(kind), string.Join(", ", models.Where(model => model.Contracts.Contains(kind)).Select(model => model.Id)),
        }));

    private static string Names<TKind>(IEnumerable<TKind> kinds)
        where TKind : struct, Enum => string.Join(", ", kinds.Select(Json.NameOf));

    private static IEnumerable<Table> Describe(ModelInfo model) =>
    [
        Table.OfFacts(
            $"{model.Id}: {model.Summary}",
            ("fitted to", Names(model.Accepts)),
            ("can", string.Join(", ", model.Capabilities)),
            ("prices", model.Contracts.Count > 0 ? Names(model.Contracts) : null),
            ("sample", $"samples/{model.Sample}")),
        new(
            "Settings (--set NAME=VALUE)",
            ["name", "default", "allowed", "meaning"],
            model.Settings.Select(setting => new[] { setting.Name, setting.Default, setting.Allowed, setting.Help })),
        new(
            "Parameters (--param NAME=VALUE)",
            ["name", "unit", "least", "most", "meaning"],
            model.Parameters.Select(parameter => new object?[]
            {
                parameter.Name, parameter.Unit, parameter.Minimum, parameter.Maximum,
                parameter.CanBeGiven ? parameter.Help : $"{parameter.Help} Estimated only.",
            })),
    ];
}
