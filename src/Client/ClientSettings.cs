using CalGrid.Client.Api;
using CalGrid.Silo.Settings;

namespace CalGrid.Client;

/// <summary>The settings of the tool: those of any host, and those of the HTTP API on either side.</summary>
internal sealed class ClientSettings : HostSettings
{
    /// <summary>The URL of a server to work through.</summary>
    public string? Server { get; init; }

    /// <summary>The key to show that server.</summary>
    public string? ApiKey { get; init; }

    public ApiSettings Api { get; init; } = new();

    public override void Validate()
    {
        base.Validate();
        var isUrl = Uri.TryCreate(Server, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";
        Require(string.IsNullOrEmpty(Server) || isUrl, nameof(Server), Server, "a URL such as http://127.0.0.1:5080");
        foreach (var limit in typeof(ApiSettings).GetProperties().Where(property => property.PropertyType == typeof(int)))
        {
            Require((int)limit.GetValue(Api)! >= 1, $"{nameof(Api)}:{limit.Name}", limit.GetValue(Api), "at least 1");
        }
    }
}
