using System.Security.Cryptography;
using System.Text;
using CalGrid.Numerics;
using Microsoft.AspNetCore.Http;

namespace CalGrid.Client.Api;

/// <summary>What a caller may do.</summary>
internal enum Access
{
    /// <summary>Anyone may: the probes.</summary>
    None,
    Read,
    Write,
}

/// <summary>Who is calling.</summary>
/// <param name="Id">The hash of the caller's key, or empty without one.</param>
internal sealed record Caller(string Id, Access Access)
{
    public void Require(Access needed)
    {
        if (Access < needed)
        {
            throw Access == Access.None
                ? new RefusedException(
                    StatusCodes.Status401Unauthorized,
                    "Send an API key as 'Authorization: Bearer KEY'; a browser takes it as the password.")
                : new RefusedException(StatusCodes.Status403Forbidden, "This key is read-only.");
        }
    }
}

/// <summary>Recognises API keys. They are looked up by their hash, so the time taken tells nothing of a key.</summary>
internal sealed class ApiKeys
{
    private const int ShortestKey = 16;

    private static readonly Caller Stranger = new("", Access.None);
    private static readonly Caller Owner = new("", Access.Write);

    private readonly Dictionary<string, Caller> _callers = [];

    public ApiKeys(ApiSettings settings)
    {
        foreach (var (keys, access) in new[] { (settings.ReadKeys, Access.Read), (settings.WriteKeys, Access.Write) })
        {
            foreach (var key in ApiSettings.Items(keys))
            {
                _callers[Hash(key)] =
                    key.Length >= ShortestKey
                        ? new Caller(Hash(key), access)
                        : throw new InputException(
                            $"An API key must have at least {ShortestKey} characters. Make one with: openssl rand -hex 24");
            }
        }
    }

    public bool AreRequired => _callers.Count > 0;

    public Caller Identify(HttpRequest request) => !AreRequired ? Owner
        : KeyOf(request) is { Length: > 0 } key ? _callers.GetValueOrDefault(Hash(key), Stranger)
        : Stranger;

    private static string Hash(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    private static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2) switch
        {
            [var scheme, var key] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) => key,
            [var scheme, var encoded]
                when scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) && System.Buffers.Text.Base64.IsValid(encoded) =>
                Encoding.UTF8.GetString(Convert.FromBase64String(encoded)).Split(':', 2)[^1],
            _ => request.Headers["X-Api-Key"],
        };
}
