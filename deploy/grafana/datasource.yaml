# For Grafana's provisioning/datasources folder. It needs the Infinity plugin:
#   grafana cli plugins install yesoreyeram-infinity-datasource
apiVersion: 1
datasources:
  - name: Freshet
    uid: freshet
    type: yesoreyeram-infinity-datasource
    url: http://127.0.0.1:8080
    jsonData:
      allowedHosts:
        - http://127.0.0.1:8080
    # For a daemon with tokens:
    #   auth_method: bearerToken
    # secureJsonData:
    #   bearerToken: a read token
