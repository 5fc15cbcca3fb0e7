"""A day with a wait, a break, a stop that is left out, and names that look like markup."""

MARKUP = "</script><img src=x onerror=alert(1)>"
STOPS = f"""id,type,name,address,lat,lon,cash,deliver,opens,closes,service,Key no,Note
V,depot,Vault,1 Mint Road,50.85,4.35,0,0,07:00,19:00,0,,
A1,stop,Café Nord,2 High Street,50.88,4.36,31337,0,08:00,08:30,5,K-017,Ring twice
A2,stop,{MARKUP},3 Low Street,50.88,4.40,0,27182,09:00,12:00,10,=K-018,
A3,stop,Bakery,4 Mill Lane,50.85,4.41,14142,0,13:00,17:00,5,,
B1,stop,Casino,5 West End,50.80,4.20,57721,0,09:00,17:00,5,K-099,Side door
B2,stop,Jeweller,6 West End,50.78,4.24,16180,0,09:00,17:00,5,,
X,stop,Mint,7 Gold Street,50.86,4.30,999999,0,09:00,17:00,5,,
"""
FLEET = """id,capacity,risk_threshold,break,break_hours
Ann,88888,444444,30,11:30-12:30
<b>/Bob,77777,2222222,,
"""
PLAN = "vehicle,trip,id\nAnn,1,A1\nAnn,1,A2\nAnn,2,A3\n<b>/Bob,1,B1\n<b>/Bob,1,B2\n"
OLD_PLAN = "vehicle,trip,id\nAnn,1,A1\nAnn,1,B1\nAnn,1,gone\n<b>/Bob,1,A2\n<b>/Bob,1,B2\n"
BASEMAP = {"type": "LineString", "coordinates": [[4.2, 50.8], [4.3, 50.9], [4.4, 50.8]]}
